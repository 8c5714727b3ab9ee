// Counts the bytes that this program has from operator new, which heap_meter.cpp replaces.
#pragma once

#include <cstdint>

namespace keyless::proofs {

std::int64_t heap_bytes();

/// The most that `heap_bytes` has been since the last call.
std::int64_t take_heap_peak();

}  // namespace keyless::proofs
