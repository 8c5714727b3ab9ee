// The planner of IncrementalMap and DynamicMap. The shapes have passed `validate`.
#pragma once

#include "plan/plan.hpp"

namespace keyless::detail {

/// A plan with its segments and buckets, and no rounds yet.
Plan packed_geometry(const Shape& shape);
Plan packed_one_round_plan(const Shape& shape);
Plan packed_plan(const Shape& shape);

}  // namespace keyless::detail
