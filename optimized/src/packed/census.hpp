#pragma once

#include "packed/segment.hpp"
#include "segments/census.hpp"

namespace keyless::detail {

void add_to_census(Census& census, const Segment& segment);

}  // namespace keyless::detail
