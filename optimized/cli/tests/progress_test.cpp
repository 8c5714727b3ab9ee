// The exact text of the progress bar, on a terminal of the test's own.
#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdlib>
#include <thread>

#include "io/console.hpp"

namespace keyless::cli {
namespace {

/// What standard error shows as work of `total` bytes takes these steps, each after a pause.
std::string shown_for(std::uint64_t total, std::initializer_list<std::uint64_t> steps) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) return "no terminal";
  const int device = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
  const int kept = dup(STDERR_FILENO);
  dup2(device, STDERR_FILENO);
  close(device);
  {
    Progress progress("work", total);
    for (const std::uint64_t step : steps) {
      std::this_thread::sleep_for(std::chrono::milliseconds(201));
      progress.advance(step);
    }
  }
  dup2(kept, STDERR_FILENO);
  close(kept);

  std::string shown;
  for (char letter = 0; read(terminal, &letter, 1) == 1;) shown += letter;
  close(terminal);
  return shown;
}

std::string bar(std::size_t full, const std::string& figures) {
  return "\rwork [" + std::string(full, '#') + std::string(40 - full, '.') + "] " + figures;
}

std::string wiped(const std::string& line) {
  return line + '\r' + std::string(line.size() - 1, ' ') + '\r';
}

TEST(Progress, RoundsDownStopsAtTheEndAndIsWiped) {
  EXPECT_EQ(shown_for(4'000'000, {999'999, 1, 9'000'000}),
            bar(9, "24% 0 MB") + bar(10, "25% 1 MB") + wiped(bar(40, "100% 10 MB")));
}

TEST(Progress, WithoutATotalCountsMegabytes) {
  EXPECT_EQ(shown_for(0, {1'234'000'000}), wiped("\rwork 1,234 MB"));
}

}  // namespace
}  // namespace keyless::cli
