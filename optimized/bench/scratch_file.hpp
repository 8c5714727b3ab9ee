#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

namespace keyless::bench {

/// A path in the working directory, whose file is removed at the end. The temporary directory
/// would not do: it is often in memory.
class ScratchFile {
 public:
  ScratchFile() = default;
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile() { ::unlink(path_.c_str()); }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_ = "bench-" + std::to_string(::getpid()) + ".keyless";
};

}  // namespace keyless::bench
