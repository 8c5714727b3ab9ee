#pragma once

#include <filesystem>
#include <functional>
#include <memory>

namespace keyless {

namespace detail {
class HeldLock;
}

/// Makes the writers of one file take turns, so that none saves over another's keys:
///
///     keyless::FileLock lock(path);
///     auto map = keyless::GrowingMap<std::string>::load(path);
///     map.insert("key", 1);
///     map.save(path);
///
/// While it lives, any other `FileLock` on the file waits, and so does `save` in other processes.
/// This process may save as often as it likes; its `save` throws `IoError`, and changes nothing, if
/// the file was created or replaced behind the lock. Readers never wait. The lock leaves nothing on
/// disk, and ends with its process. A child of `fork` is another process, and does not hold it.
///
/// On a file system without locks, other processes do not wait. The first to save wins, and the
/// `save` of the others throws, unless two reach their last step at the same instant.
class FileLock {
 public:
  /// Waits for the lock, calling `on_wait` first if there is a wait. Throws `IoError`, for instance
  /// if the file is read-only. A file that does not exist yet keeps no other process waiting: of
  /// two that create it, the second one's `save` throws, and it can lock, load and try again.
  [[nodiscard]] explicit FileLock(const std::filesystem::path& path,
                                  const std::function<void()>& on_wait = {});
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

 private:
  std::shared_ptr<detail::HeldLock> held_;
};

}  // namespace keyless
