// Several locks at once, several writers that wait, and files that change while they do.
#include <gmock/gmock.h>

#include <atomic>
#include <deque>
#include <optional>
#include <thread>

#include <keyless/errors.hpp>
#include <keyless/file_lock.hpp>

#include "file/editions.hpp"

namespace keyless::file_tests {
namespace {

/// A thread that takes a lock, and holds it until the object goes.
class Waiter {
 public:
  /// Returns once the thread sleeps, waiting for the lock.
  explicit Waiter(const fs::path& path)
      : thread_([this, path] {
          id_ = gettid();
          const FileLock lock(path, [this] { ++announcements; });
          holds = true;
          holds.notify_all();
          done_.wait(false);
        }) {
    while (announcements == 0 && !holds) std::this_thread::yield();
    settle();
  }
  Waiter(const Waiter&) = delete;
  Waiter& operator=(const Waiter&) = delete;
  ~Waiter() {
    done_ = true;
    done_.notify_all();
    thread_.join();
  }

  /// Returns once the thread sleeps: it has the lock, or waits again.
  void settle() const {
    const std::string status = "/proc/self/task/" + std::to_string(id_) + "/stat";
    for (std::string line; line.find(") S ") == std::string::npos; std::this_thread::yield()) {
      std::getline(std::ifstream(status), line);
    }
  }

  std::atomic<int> announcements = 0;
  std::atomic<bool> holds = false;

 private:
  std::atomic<pid_t> id_ = 0;
  std::atomic<bool> done_ = false;
  std::thread thread_;  // last, since it uses the others
};

class Waiters : public testing::Test, protected Sandbox {
 protected:
  /// A waiter that is never woken ends this process, and not the whole test program.
  static void in_a_child(const std::function<void()>& test) {
    const Child child([&] {
      alarm(30);
      test();
    });
    EXPECT_EQ(child.wait(), 0);
  }

  /// What a writer in another process would hold.
  static detail::Descriptor outside_lock(const fs::path& file) {
    detail::Descriptor other = detail::Descriptor::open(file, O_RDONLY);
    EXPECT_TRUE(other.lock(false));
    return other;
  }
};

TEST_F(Waiters, EachIsWokenByItsOwnLockAndByNoOther) {
  in_a_child([&] {
    // Only one of the files exists, and two have the same name.
    fs::create_directory(directory / "inner");
    const std::array files{path, directory / "inner" / "map", directory / "other"};
    write_file(files[2], {1});
    std::array<std::size_t, 3> order{0, 1, 2};
    do {
      std::array<std::optional<FileLock>, 3> locks;
      std::deque<Waiter> waiters;
      for (std::size_t i = 0; i < 3; ++i) {
        locks[i].emplace(files[i], [] { ADD_FAILURE() << "it waits for another file's lock"; });
      }
      for (const fs::path& file : files) waiters.emplace_back(file);
      for (const std::size_t released : order) {
        locks[released].reset();
        waiters[released].holds.wait(false);
        for (std::size_t i = 0; i < 3; ++i) {
          waiters[i].settle();
          EXPECT_EQ(waiters[i].holds, !locks[i]);
          EXPECT_EQ(waiters[i].announcements, 1);
        }
      }
    } while (std::ranges::next_permutation(order).found);
  });
}

TEST_F(Waiters, OfOneLockGetItOneAtATime) {
  in_a_child([&] {
    std::optional<FileLock> first(std::in_place, path);
    std::array<std::optional<Waiter>, 3> waiters;
    for (auto& waiter : waiters) waiter.emplace(path);
    first.reset();
    const auto holds = [](const std::optional<Waiter>& waiter) { return waiter && waiter->holds; };
    for (int turn = 0; turn < 3; ++turn) {
      while (std::ranges::none_of(waiters, holds)) std::this_thread::yield();
      for (const auto& waiter : waiters) {
        if (waiter) waiter->settle();
      }
      EXPECT_EQ(std::ranges::count_if(waiters, holds), 1);
      std::ranges::find_if(waiters, holds)->reset();
    }
  });
}

TEST_F(Waiters, EachSaveMovesTheLockOfItsOwnFile) {
  const std::array files{path, directory / "second", directory / "third"};
  in_a_child([&] {
    std::array<std::optional<FileLock>, 3> locks;
    save_edition(files[1], 0);
    for (std::size_t i = 0; i < 3; ++i) locks[i].emplace(files[i]);
    for (const std::size_t released : {1, 0, 2}) {
      for (const fs::path& file : files) save_edition(file, released);
      locks[released].reset();
      for (std::size_t i = 0; i < 3; ++i) EXPECT_EQ(is_locked(files[i]), locks[i].has_value());
    }
  });
}

TEST_F(Waiters, FollowAFileThatIsReplacedAgainAndAgain) {
  in_a_child([&] {
    write_file(path, {1});
    detail::Descriptor other = outside_lock(path);
    Waiter waiter(path);
    for (int turn = 0; turn < 3; ++turn) {
      write_file(directory / "next", {1});
      detail::Descriptor next = outside_lock(directory / "next");
      fs::rename(directory / "next", path);
      other = std::move(next);
      waiter.settle();
      EXPECT_FALSE(waiter.holds);
    }
    other = {};
    waiter.holds.wait(false);
    EXPECT_TRUE(is_locked(path));
    EXPECT_EQ(waiter.announcements, 1);
  });
}

TEST_F(Waiters, ForAnotherProcessHoldUpNoOtherFileAndOutliveTheirOwn) {
  in_a_child([&] {
    write_file(path, {1});
    detail::Descriptor other = outside_lock(path);
    Waiter waiter(path);
    {
      const FileLock unrelated(directory / "unrelated");
      save_edition(directory / "unrelated", 1);
    }
    EXPECT_FALSE(waiter.holds);
    fs::remove(path);
    other = {};
    waiter.holds.wait(false);
    save_edition(path, 2);
    EXPECT_TRUE(is_locked(path));
  });
}

TEST_F(Waiters, LendNoLockToASaveOfTheirProcessBeforeTheyHaveIt) {
  in_a_child([&] {
    save_edition(path, 1);
    detail::Descriptor other = outside_lock(path);
    const Waiter waiter(path);
    int attempts = 0;
    // The first lock is on the new file. The save must then ask for the old one's, and is refused.
    const auto refuse = [&](std::string_view call) {
      return call == "flock" && ++attempts == 2 ? EIO : 0;
    };
    EXPECT_THAT(message_of<IoError>([&] { save_with_hook(path, 2, true, refuse); }),
                testing::HasSubstr("cannot lock"));
    EXPECT_EQ(edition_at(path), 1);
    other = {};
  });
}

}  // namespace
}  // namespace keyless::file_tests
