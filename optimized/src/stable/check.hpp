#pragma once

#include "stable/segment.hpp"

namespace keyless::detail::stable {

/// Throws `FormatError`, naming the fault, unless every operation on the segment is safe. Its
/// buckets may hold anything, if each is as long as its header says.
///
/// A map has no keys, so nothing can check that two tiny pointers lead to different slots.
void check_segment(const Segment& segment, const Plan& plan);

}  // namespace keyless::detail::stable
