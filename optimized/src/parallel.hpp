#pragma once

#include <cstdint>
#include <functional>

namespace keyless::detail {

/// Cuts [0, items) into at most `threads` ranges and calls `work(first, count)` on each, one of
/// them on the calling thread. Waits for all, then rethrows the first exception. A range for which
/// no thread can be started runs on the calling thread too.
void run_in_parallel(std::uint32_t items, unsigned threads,
                     const std::function<void(std::uint32_t, std::uint32_t)>& work);

}  // namespace keyless::detail
