// What every fuzz target does around its own check: it turns exceptions and hangs into findings.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <span>

#include "model/choices.hpp"
#include "model/mismatch.hpp"
#include "model/watchdog.hpp"

namespace keyless::differential {

using Input = std::span<const std::uint8_t>;

/// The body of every target's entry point. An exception that `check` lets out is a finding, and so
/// is an input that takes this long.
inline int fuzz_with(void (*check)(Input), const std::uint8_t* data, std::size_t size) {
  abort_after_cpu_seconds(20);
  try {
    check({data, size});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "FINDING: %s\n", error.what());
    std::abort();
  }
  abort_after_cpu_seconds(0);
  return 0;
}

}  // namespace keyless::differential
