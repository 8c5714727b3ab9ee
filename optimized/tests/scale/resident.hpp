// Measures resident memory, for the tests of a map's real size.
#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

#include "file/sandbox.hpp"

namespace keyless::test {

/// How far the process's resident memory has risen since the meter was made.
class ResidentMeter {
 public:
  ResidentMeter() {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // resets the peak
    start_ = status_bytes("VmRSS:");
    files_at_start_ = status_bytes("RssFile:");
  }

  [[nodiscard]] double peak_bytes_with_files() const { return status_bytes("VmHWM:") - start_; }
  /// Without the pages of the program's code that have come in since.
  [[nodiscard]] double peak_bytes() const {
    return peak_bytes_with_files() - (status_bytes("RssFile:") - files_at_start_);
  }

 private:
  /// A line of /proc/self/status.
  static double status_bytes(const std::string& name) {
    std::ifstream status("/proc/self/status");
    for (std::string word; status >> word && word != name;) {
    }
    double kibibytes = 0;
    status >> kibibytes;
    return 1024 * kibibytes;
  }

  double start_;
  double files_at_start_;
};

}  // namespace keyless::test
