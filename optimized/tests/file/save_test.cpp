// Saves that fail, are killed, or race with each other.
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>
#include <thread>

#include <keyless/errors.hpp>

#include "file/editions.hpp"

namespace keyless::file_tests {
namespace {

using testing::HasSubstr;

/// The parameter says whether the file system has unnamed files.
class SaveOn : public testing::TestWithParam<bool>, protected Sandbox {
 protected:
  /// The system calls of a save over an old file.
  std::vector<std::string> calls_of_a_save() {
    std::vector<std::string> calls;
    save_edition(path, 1);
    save_with_hook(path, 1, GetParam(), [&](std::string_view call) {
      calls.emplace_back(call);
      return 0;
    });
    return calls;
  }
};

INSTANTIATE_TEST_SUITE_P(FileSystems, SaveOn, testing::Bool());

TEST_P(SaveOn, SyncsTheFileThenRenamesThenSyncsTheDirectory) {
  std::vector<std::string> calls = calls_of_a_save();
  std::erase_if(calls, [](const std::string& call) {
    return call != "write" && call != "rename" && !call.starts_with("fsync");
  });
  calls.erase(std::unique(calls.begin(), calls.end()), calls.end());
  EXPECT_THAT(calls, testing::ElementsAre("write", "fsync", "rename", "fsync directory"));
}

TEST_P(SaveOn, FailureOfAnyCallLeavesAWholeFileAndNoLitter) {
  const std::vector<std::string> calls = calls_of_a_save();
  for (std::size_t failing = 0; failing < calls.size(); ++failing) {
    SCOPED_TRACE("call " + std::to_string(failing) + ", " + calls[failing]);
    save_edition(path, 1);
    std::size_t count = 0;
    const std::string error = message_of<IoError>([&] {
      save_with_hook(path, 2, GetParam(), [&](auto) { return count++ == failing ? ENOSPC : 0; });
    });
    if (error.empty()) {
      EXPECT_EQ(calls[failing], "open") << "only the search for leftovers may fail unreported";
    } else {
      EXPECT_THAT(error,
                  AllOf(HasSubstr(directory.filename()), HasSubstr("No space left on device")));
    }
    EXPECT_EQ(edition_at(path), error.empty() || calls[failing] == "fsync directory" ? 2 : 1);
    EXPECT_EQ(names(), Names{"map"});
  }
}

TEST_P(SaveOn, InterruptedCallsAreRepeated) {
  bool interrupt = false;
  save_with_hook(path, 2, GetParam(), [&](auto) { return (interrupt = !interrupt) ? EINTR : 0; });
  EXPECT_EQ(edition_at(path), 2);
}

TEST_P(SaveOn, ShortWritesAreContinued) {
  const Child saver([&] {
    // The kernel cuts a write short at the size limit, which here rises before each write.
    rlimit limit{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &limit), 0);
    limit.rlim_cur = 0;
    save_with_hook(path, 2, GetParam(), [&](std::string_view call) {
      if (call != "write") return 0;
      limit.rlim_cur += 10'000;
      return setrlimit(RLIMIT_FSIZE, &limit);
    });
  });
  EXPECT_EQ(saver.wait(), 0);
  EXPECT_EQ(edition_at(path), 2);
}

TEST_P(SaveOn, WorksWithoutPermissionsOrDirectoriesToSync) {
  save_edition(path, 1);
  for (const int refusal : {EPERM, EOPNOTSUPP}) {
    save_with_hook(path, refusal, GetParam(), [&](std::string_view call) {
      return call == "fsync directory" ? EINVAL : call == "fchmod" ? refusal : 0;
    });
    EXPECT_EQ(edition_at(path), refusal);
    // Until it gets the old file's permissions, nobody else may open the new one.
    EXPECT_EQ(fs::status(path).permissions(), fs::perms(0600));
  }
}

TEST_P(SaveOn, KillBeforeAnyCallLeavesAWholeFileAndTheNextSaveTidiesUp) {
  const std::vector<std::string> calls = calls_of_a_save();
  const bool unnamed = std::ranges::count(calls, "link") > 0;
  for (std::size_t fatal = 0; fatal < calls.size(); ++fatal) {
    SCOPED_TRACE("call " + std::to_string(fatal) + ", " + calls[fatal]);
    const Child saver([&] {
      std::size_t count = 0;
      save_with_hook(path, 2, GetParam(),
                     [&](auto) { return count++ == fatal ? raise(SIGKILL) : 0; });
    });
    EXPECT_EQ(saver.wait(), -SIGKILL);
    EXPECT_EQ(edition_at(path), calls[fatal] == "fsync directory" ? 2 : 1);
    if (unnamed && calls[fatal] != "rename") {
      EXPECT_EQ(names(), Names{"map"});
    }
    save_edition(path, 1);
    EXPECT_EQ(names(), Names{"map"});
  }
}

TEST_P(SaveOn, ThreadsThatCreateOneFileAllSucceed) {
  for (int trial = 0; trial < 5; ++trial) {
    fs::remove(path);
    std::vector<std::thread> threads;
    for (std::uint64_t edition = 1; edition <= 4; ++edition) {
      threads.emplace_back([&, edition] {
        EXPECT_NO_THROW(save_with_hook(path, edition, GetParam(), [](auto) { return 0; }));
      });
    }
    for (std::thread& thread : threads) thread.join();
    EXPECT_THAT(edition_at(path), testing::AnyOf(1, 2, 3, 4));
    EXPECT_EQ(names(), Names{"map"});
  }
}

TEST_P(SaveOn, NeitherWaitsForNorRemovesTheHiddenFileOfALiveSave) {
  const fs::path hidden = directory / ".map.saving-0";
  write_file(hidden, {1});
  {
    detail::Descriptor live = detail::Descriptor::open(hidden, O_RDWR);
    ASSERT_TRUE(live.lock(/*wait=*/false));
    const Child saver([&] { save_with_hook(path, 2, GetParam(), [](auto) { return 0; }); });
    EXPECT_EQ(saver.wait(), 0);
    EXPECT_EQ(read_file(hidden), FileBytes{1});
    EXPECT_EQ(edition_at(path), 2);
  }
  save_with_hook(path, 3, GetParam(), [](auto) { return 0; });
  EXPECT_EQ(names(), Names{"map"});
}

class Save : public testing::Test, protected Sandbox {};

TEST_F(Save, SizeLimitIsAnErrorNotASignal) {
  save_edition(path, 1);
  const rlim_t length = fs::file_size(path);
  for (const rlim_t bytes : {rlim_t{4096}, length - 1, length}) {
    const Child saver([&] {
      const rlimit limit{bytes, bytes};
      const std::string error = setrlimit(RLIMIT_FSIZE, &limit) == 0
                                    ? message_of<IoError>([&] { save_edition(path, 2); })
                                    : "";
      _exit(error.find("File too large") != std::string::npos ? EFBIG : 0);
    });
    EXPECT_EQ(saver.wait(), bytes < length ? EFBIG : 0);
    EXPECT_EQ(edition_at(path), bytes < length ? 1 : 2);
    EXPECT_EQ(names(), Names{"map"});
  }
}

TEST_F(Save, ErrorInTheEngineLeavesTheOldFile) {
  save_edition(path, 1);
  const auto give_up = [](detail::SectionWriter& out) {
    write_sections(out);
    throw std::bad_alloc();
  };
  EXPECT_THROW(detail::save_file(path, header_of(2), give_up), std::bad_alloc);
  EXPECT_EQ(edition_at(path), 1);
  EXPECT_EQ(names(), Names{"map"});
}

TEST_F(Save, WritesThroughSymbolicLinksEvenDanglingOnes) {
  fs::create_directory(directory / "links");
  fs::create_symlink("../map", directory / "links/inner");
  fs::create_symlink("links/inner", directory / "outer");
  for (const std::uint64_t edition : {1, 2}) {
    save_edition(directory / "outer", edition);
    EXPECT_TRUE(fs::is_symlink(directory / "outer") && fs::is_symlink(directory / "links/inner"));
    EXPECT_EQ(edition_at(path), edition);
  }
}

TEST_F(Save, AnErrorCarriesTheSystemsCode) {
  const auto code_of = [](const std::function<void()>& work) {
    try {
      work();
    } catch (const IoError& error) {
      return error.code();
    }
    return std::error_code();
  };
  for (const auto& each : {std::pair(directory / "no/map", std::errc::no_such_file_or_directory),
                           std::pair(directory, std::errc::is_a_directory)}) {
    EXPECT_EQ(code_of([&] { save_edition(each.first, 1); }), each.second);
    EXPECT_EQ(code_of([&] { edition_at(each.first); }), each.second);
  }
}

TEST_F(Save, TakesTheLongestName) {
  save_edition(directory / std::string(255, 'x'), 1);
  EXPECT_EQ(names(), Names{std::string(255, 'x')});
}

TEST_F(Save, RefusesWhatIsNoFileAsOpeningDoes) {
  ASSERT_EQ(mkfifo((directory / "pipe").c_str(), 0600), 0);
  fs::create_symlink("loop", directory / "loop");
  const std::pair<fs::path, std::string> cases[] = {{directory, "is a directory"},
                                                    {directory / "pipe", "not a regular file"},
                                                    {directory / "loop", "symbolic links"},
                                                    {directory / "no/map", "No such file"}};
  for (const auto& each : cases) {
    const auto names_both = AllOf(HasSubstr(each.first), HasSubstr(each.second));
    EXPECT_THAT(message_of<IoError>([&] { save_edition(each.first, 1); }), names_both);
    EXPECT_THAT(message_of<IoError>([&] { detail::Container::open(each.first); }), names_both);
  }
  EXPECT_EQ(names(), (Names{"loop", "pipe"}));
}

}  // namespace
}  // namespace keyless::file_tests
