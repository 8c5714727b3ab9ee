// Counts where the bits of a packed segment go, for `stats()`.
#pragma once

#include "packed/segment.hpp"
#include "segments/census.hpp"

namespace keyless::detail::packed {

void add_to_census(Census& census, const Segment& segment, const Plan& plan);

}  // namespace keyless::detail::packed
