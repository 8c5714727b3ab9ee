#include "file/system.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <string>
#include <system_error>

#include <keyless/errors.hpp>

namespace keyless::detail {

const FaultHook*& fault_hook() {
  thread_local const FaultHook* hook = nullptr;
  return hook;
}

void throw_io_error(std::string_view action, const std::filesystem::path& path,
                    std::string_view reason) {
  const std::string cause =
      reason.empty() ? std::generic_category().message(errno) : std::string(reason);
  throw IoError("cannot " + std::string(action) + " " + path.string() + ": " + cause);
}

Descriptor::~Descriptor() {
  if (number_ < 0) return;
  const int saved = errno;
  // Closing alone would leave the lock with any child that was forked meanwhile. A child that
  // unlocked would unlock for its parent too.
  if (locker_ == ::getpid()) ::flock(number_, LOCK_UN);
  ::close(number_);
  errno = saved;
}

Descriptor Descriptor::open(const std::filesystem::path& path, int flags, unsigned mode) {
  Descriptor file;
  file.number_ = system_call(
      "open", [&] { return ::open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, mode); });
  return file;
}

bool Descriptor::lock(bool wait) {
  const int operation = wait ? LOCK_EX : LOCK_EX | LOCK_NB;
  if (system_call("flock", [&] { return ::flock(number_, operation); }) < 0) return false;
  locker_ = ::getpid();
  return true;
}

bool Descriptor::is_at(const std::filesystem::path& path) const {
  struct stat mine {};
  struct stat named {};
  if (system_call("fstat", [&] { return ::fstat(number_, &mine); }) < 0) {
    throw_io_error("inspect", path);
  }
  if (system_call("stat", [&] { return ::stat(path.c_str(), &named); }) < 0) {
    if (errno == ENOENT) return false;
    throw_io_error("inspect", path);
  }
  return mine.st_dev == named.st_dev && mine.st_ino == named.st_ino;
}

std::filesystem::path resolve_target(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  if (path.empty()) throw IoError("cannot write a file with an empty name");
  try {
    const fs::file_status status = fs::status(path);  // throws on a loop of links
    if (fs::is_directory(status)) throw_io_error("write", path, "it is a directory");
    if (fs::is_other(status)) throw_io_error("write", path, "it is not a regular file");
    fs::path target = fs::absolute(path);
    while (fs::is_symlink(target)) target = target.parent_path() / fs::read_symlink(target);
    return fs::canonical(target.parent_path()) / target.filename();
  } catch (const fs::filesystem_error& error) {
    throw_io_error("write", path, error.code().message());
  }
}

}  // namespace keyless::detail
