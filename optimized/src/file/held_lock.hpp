// The writers' lock is `flock` on the map's file itself, so it needs no file of its own. A save
// puts a new file in that place, so the lock moves with it: the new file is locked before it gets
// the name, and a writer that was waiting on the old one finds it replaced and starts again.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>

#include "file/system.hpp"

namespace keyless::detail {

/// Opens and locks the file that is at `target`; empty if there is none. Throws `IoError`.
Descriptor lock_current_file(const std::filesystem::path& target,
                             const std::function<void()>& on_wait = {});

/// What a `FileLock` holds.
class HeldLock {
 public:
  explicit HeldLock(std::filesystem::path path) : target(std::move(path)) {}

  /// The lock that this process has on a path from `resolve_target`, or null.
  static std::shared_ptr<HeldLock> find(const std::filesystem::path& target);

  const std::filesystem::path target;
  std::mutex mutex;     // guards the members below
  bool active = false;  // between the construction and the destruction of the `FileLock`
  Descriptor file;      // empty while there is no file
};

}  // namespace keyless::detail
