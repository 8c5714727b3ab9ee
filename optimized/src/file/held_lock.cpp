#include "file/held_lock.hpp"

#include <fcntl.h>

#include <condition_variable>
#include <map>

#include <keyless/file_lock.hpp>

namespace keyless {
namespace detail {
namespace {

/// The locks of this process, by path.
class LockTable {
 public:
  static LockTable& instance() {
    static auto* table = new LockTable;  // never destroyed: a map may be saved during exit
    return *table;
  }

  std::shared_ptr<HeldLock> find(const std::filesystem::path& target) {
    const std::lock_guard guard(mutex_);
    const auto entry = locks_.find(target);
    return entry == locks_.end() ? nullptr : entry->second;
  }

  void add_when_free(const std::shared_ptr<HeldLock>& lock) {
    std::unique_lock guard(mutex_);
    removed_.wait(guard, [&] { return locks_.emplace(lock->target, lock).second; });
  }

  void remove(const HeldLock& lock) {
    const std::lock_guard guard(mutex_);
    locks_.erase(lock.target);
    removed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable removed_;
  std::map<std::filesystem::path, std::shared_ptr<HeldLock>> locks_;
};

}  // namespace

Descriptor lock_current_file(const std::filesystem::path& target,
                             const std::function<void()>& on_wait) {
  for (;;) {
    // Opening for writing honours a read-only file, and NFS needs it for an exclusive lock.
    Descriptor file = Descriptor::open(target, O_RDWR);
    if (!file && errno == ENOENT) return file;
    if (!file) throw_io_error("write", target);
    if (!file.lock(false)) {
      if (errno != EWOULDBLOCK) throw_io_error("lock", target);
      if (on_wait) on_wait();
      if (!file.lock(true)) throw_io_error("lock", target);
    }
    if (file.is_at(target)) return file;
  }
}

std::shared_ptr<HeldLock> HeldLock::find(const std::filesystem::path& target) {
  return LockTable::instance().find(target);
}

}  // namespace detail

FileLock::FileLock(const std::filesystem::path& path, const std::function<void()>& on_wait)
    : held_(std::make_shared<detail::HeldLock>(detail::resolve_target(path))) {
  bool announced = false;
  const auto announce = [&] {
    if (on_wait && !std::exchange(announced, true)) on_wait();
  };
  auto& table = detail::LockTable::instance();
  if (table.find(held_->target) != nullptr) announce();
  const std::lock_guard guard(held_->mutex);
  table.add_when_free(held_);
  try {
    held_->file = detail::lock_current_file(held_->target, announce);
  } catch (...) {
    table.remove(*held_);
    throw;
  }
  held_->active = true;
}

FileLock::~FileLock() {
  {
    const std::lock_guard guard(held_->mutex);
    held_->active = false;
    held_->file = {};
  }
  detail::LockTable::instance().remove(*held_);
}

}  // namespace keyless
