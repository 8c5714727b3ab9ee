// The planner's part for StableMap: see plan/planner.hpp. The shapes are valid.
#pragma once

#include "plan/plan.hpp"

namespace keyless::detail::stable {

/// A plan with no rounds yet.
Plan stable_geometry(const Shape& shape);
Plan stable_one_round_plan(const Shape& shape);
Plan stable_plan(const Shape& shape);

}  // namespace keyless::detail::stable
