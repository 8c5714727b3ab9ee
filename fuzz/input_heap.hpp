// A quick heap for the small blocks of one input. ASan's own would take a fifth of the `model`
// fuzzer's time, mostly to record where each block came from.
#pragma once

#include "target.hpp"

namespace keyless::differential {

/// Runs `check` with `operator new` on that heap. ASan still reports an access
/// outside a block or after its `delete`. A leak, a second `delete` or the wrong form of it aborts.
///
/// A process's first input uses ASan's heap instead, so replaying a finding gives the full report.
void check_on_input_heap(void (*check)(Input), Input input);

}  // namespace keyless::differential
