// Saves that fail, are killed, or race with each other.
#include "file/save.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <atomic>
#include <csignal>
#include <optional>
#include <thread>

#include <keyless/errors.hpp>
#include <keyless/file_lock.hpp>

#include "file/sandbox.hpp"
#include "file/system.hpp"

namespace keyless::file_tests {
namespace {

using testing::HasSubstr;

/// A file is told from another by its `edition`, which it holds as its seed.
detail::FileHeader header_of(std::uint64_t edition) {
  return {{.shape = {.capacity = 10, .value_bits = 8}, .rounds = {{10, 3}}}, edition, 0};
}

/// Long enough for several writes, buffered and direct.
void write_sections(detail::SectionWriter& out) {
  for (const std::size_t length : {13, 300'001, 0, 200'000, 100'000}) {
    out.write(FileBytes(length, static_cast<std::uint8_t>(length)));
    out.end_section();
  }
}

void save_edition(const fs::path& path, std::uint64_t edition) {
  detail::save_file(path, header_of(edition), write_sections);
}

/// Checks the whole file too.
std::uint64_t edition_at(const fs::path& path) {
  const auto file = detail::Container::open(path);
  const std::uint64_t edition = file->header().seed;
  EXPECT_TRUE(
      std::ranges::equal(file->bytes(), detail::save_bytes(header_of(edition), write_sections)));
  return edition;
}

/// Saves with `hook` before each system call. Without `unnamed_files`, the file system has none.
void save_with_hook(const fs::path& path, std::uint64_t edition, bool unnamed_files,
                    const detail::FaultHook& hook) {
  int opens = 0;
  const detail::FaultHook outer = [&](std::string_view call) {
    if (call == "open" && opens == 1 && !unnamed_files) {  // the one after the directory's
      ++opens;
      return EOPNOTSUPP;
    }
    const int fault = hook(call);
    opens += call == "open" && fault == 0;
    return fault;
  };
  const std::shared_ptr<void> unhook(nullptr, [](void*) { detail::fault_hook() = nullptr; });
  detail::fault_hook() = &outer;
  save_edition(path, edition);
}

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

TEST_F(Save, NewFileFollowsTheUmaskAndOldFileKeepsItsPermissions) {
  const mode_t old_mask = umask(027);
  save_edition(path, 1);
  EXPECT_EQ(fs::status(path).permissions(), fs::perms(0640));
  for (const fs::perms mode : {fs::perms(0600), fs::perms(0666)}) {
    fs::permissions(path, mode);
    save_edition(path, 2);
    EXPECT_EQ(fs::status(path).permissions(), mode);
  }
  umask(old_mask);
}

TEST_F(Save, KeepsTheOwnerAndRefusesAReadOnlyFile) {
  constexpr uid_t nobody = 65534;
  save_edition(path, 1);
  const bool root = geteuid() == 0 && chown(path.c_str(), nobody, nobody) == 0;
  save_edition(path, 1);
  struct stat status {};
  ASSERT_EQ(stat(path.c_str(), &status), 0);
  EXPECT_EQ(status.st_uid, root ? nobody : geteuid());

  fs::permissions(directory, fs::perms::all);
  fs::permissions(path, fs::perms(0444));
  const Child saver([&] {
    ASSERT_TRUE(!root || setuid(nobody) == 0);
    EXPECT_THAT(message_of<IoError>([&] { save_edition(path, 2); }),
                HasSubstr("Permission denied"));
  });
  EXPECT_EQ(saver.wait(), 0);
  EXPECT_EQ(edition_at(path), 1);
}

TEST_F(Save, KeepsAnAccessControlList) {
  // As `setfacl -m user:7:rw` writes it: a version, then a tag, rights and an id for each entry.
  using List = std::array<std::uint32_t, 11>;
  const List list = {2, 0x60001, ~0U, 0x60002, 7, 0x00004, ~0U, 0x60010, ~0U, 0x00020, ~0U};
  const char* name = "system.posix_acl_access";
  save_edition(path, 1);
  if (setxattr(path.c_str(), name, list.data(), sizeof list, 0) != 0) GTEST_SKIP() << "no ACLs";
  save_edition(path, 2);
  List kept{};
  EXPECT_EQ(getxattr(path.c_str(), name, kept.data(), sizeof kept), sizeof kept);
  EXPECT_EQ(kept, list);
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

class Lock : public testing::Test, protected Sandbox {
 protected:
  /// Adds 2 to the edition five times, in two saves under each lock.
  void count_up(const fs::path& name) const {
    for (int i = 0; i < 5; ++i) {
      const FileLock lock(name);
      save_edition(name, edition_at(name) + 1);
      save_edition(name, edition_at(name) + 1);
    }
  }
};

TEST_F(Lock, NoChangeIsLostAmongProcessesThreadsAndLinks) {
  save_edition(path, 0);
  fs::create_symlink("map", directory / "link");
  const Child first([&] { count_up(path); });
  const Child second([&] { count_up(directory / "link"); });
  std::thread third([&] { count_up(directory / "." / "map"); });
  count_up(path);
  third.join();
  EXPECT_EQ(first.wait(), 0);
  EXPECT_EQ(second.wait(), 0);
  EXPECT_EQ(edition_at(path), 40);
  EXPECT_EQ(names(), (Names{"link", "map"}));
}

TEST_F(Lock, SaveWithoutALockWaitsForTheHolder) {
  save_edition(path, 1);
  // A lock on a descriptor of its own is what another process would hold.
  detail::Descriptor other = detail::Descriptor::open(path, 0);
  ASSERT_TRUE(other.lock(false));
  int attempts = 0;
  save_with_hook(path, 2, true, [&](std::string_view call) {
    // The first is on the new file, the second finds the old one taken, and the third waits.
    if (call == "flock" && ++attempts == 3) other = {};
    EXPECT_FALSE(call == "rename" && other);
    return 0;
  });
  EXPECT_EQ(edition_at(path), 2);
}

TEST_F(Lock, AnnouncesAWaitOnceAndOnlyIfThereIsOne) {
  std::atomic<int> waits = 0;
  std::optional<FileLock> first(std::in_place, path, [&] { ++waits; });
  EXPECT_EQ(waits, 0);
  std::thread second([&] {
    const FileLock lock(path, [&] { ++waits; });
    EXPECT_EQ(edition_at(path), 7);
  });
  while (waits == 0) std::this_thread::yield();
  save_edition(path, 7);
  first.reset();
  second.join();
  EXPECT_EQ(waits, 1);
}

TEST_F(Lock, OutlivesAForkedChildsCopy) {
  write_file(path, {1});
  std::optional<FileLock> lock(std::in_place, path);
  EXPECT_EQ(Child([&] { lock.reset(); }).wait(), 0);
  EXPECT_FALSE(detail::Descriptor::open(path, O_RDONLY).lock(/*wait=*/false));
  lock.reset();
  EXPECT_TRUE(detail::Descriptor::open(path, O_RDONLY).lock(/*wait=*/false));
}

TEST_F(Lock, EndsWithItsProcess) {
  save_edition(path, 1);
  const Child holder([&] {
    const FileLock lock(path);
    raise(SIGKILL);
  });
  EXPECT_EQ(holder.wait(), -SIGKILL);
  const FileLock lock(path, [] { throw std::runtime_error("the lock outlived its process"); });
  EXPECT_EQ(names(), Names{"map"});
}

TEST_F(Lock, SaveRefusesAFileThatWasCreatedOrReplacedBehindTheLock) {
  for (const std::uint64_t edition : {5, 6}) {
    const FileLock lock(path);
    save_edition(directory / "other", edition);
    fs::rename(directory / "other", path);
    EXPECT_THAT(message_of<IoError>([&] { save_edition(path, 1); }), HasSubstr("another writer"));
    EXPECT_EQ(edition_at(path), edition);
    EXPECT_EQ(names(), Names{"map"});
  }
}

}  // namespace
}  // namespace keyless::file_tests
