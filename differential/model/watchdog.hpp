#pragma once

#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string_view>

namespace keyless::differential {

/// Aborts the process once it has used this much more CPU time; 0 calls that off. A limit on the
/// wall clock would take a busy machine for an endless loop.
inline void abort_after_cpu_seconds(long seconds) {
  std::signal(SIGVTALRM, [](int) {
    constexpr std::string_view message = "out of CPU time: probably an endless loop\n";
    [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
    std::abort();
  });
  const itimerval timer{{}, {seconds, 0}};
  ::setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

}  // namespace keyless::differential
