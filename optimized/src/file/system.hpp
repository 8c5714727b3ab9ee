// The operating system, as the file code sees it. Every call that a save makes goes through
// `system_call`, so that tests can fail each in turn.
#pragma once

#include <sys/types.h>

#include <cerrno>
#include <filesystem>
#include <functional>
#include <string_view>
#include <utility>

namespace keyless::detail {

/// Runs before each system call of its thread, with the call's name. A result other than 0 is the
/// `errno` with which the call fails instead of running. Only tests set it.
using FaultHook = std::function<int(std::string_view name)>;
const FaultHook*& fault_hook();

/// Runs `call`, again if a signal interrupts it. A negative result means failure, with `errno` set.
template <class Call>
auto system_call(std::string_view name, const Call& call) {
  for (;;) {
    decltype(call()) result = -1;
    const int fault = fault_hook() != nullptr ? (*fault_hook())(name) : 0;
    if (fault == 0) {
      result = call();
    } else {
      errno = fault;
    }
    if (result >= 0 || errno != EINTR) return result;
  }
}

/// Throws `IoError`: "cannot ACTION PATH: REASON". The default reason is that of `errno`.
[[noreturn]] void throw_io_error(std::string_view action, const std::filesystem::path& path,
                                 std::string_view reason = {});

/// Owns a file descriptor, and any lock taken through it.
class Descriptor {
 public:
  Descriptor() = default;
  Descriptor(Descriptor&& other) noexcept { swap(other); }
  Descriptor& operator=(Descriptor&& other) noexcept {
    Descriptor(std::move(other)).swap(*this);
    return *this;
  }
  ~Descriptor();

  /// Empty on failure, with `errno` set. Never waits for the other end of a pipe.
  static Descriptor open(const std::filesystem::path& path, int flags, unsigned mode = 0);

  explicit operator bool() const { return number_ >= 0; }
  [[nodiscard]] int number() const { return number_; }

  /// Takes the exclusive lock. False on failure, with `errno` set: EWOULDBLOCK if it is taken and
  /// `wait` is false.
  [[nodiscard]] bool lock(bool wait);
  /// Whether `path` names this very file at the moment. Throws `IoError`.
  [[nodiscard]] bool is_at(const std::filesystem::path& path) const;

 private:
  void swap(Descriptor& other) noexcept {
    std::swap(number_, other.number_);
    std::swap(locker_, other.locker_);
  }

  int number_ = -1;
  pid_t locker_ = 0;  // the process that took the lock
};

/// The absolute path at the end of all symbolic links, whether or not a file is there. Throws
/// `IoError` if something other than a regular file is.
std::filesystem::path resolve_target(const std::filesystem::path& path);

}  // namespace keyless::detail
