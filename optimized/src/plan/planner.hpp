// Chooses plans. Every compiler and CPU chooses the same one.
#pragma once

#include "plan/plan.hpp"

namespace keyless::detail {

/// The plan with the least budget that the search finds. Throws `ArgumentError` for a bad shape.
Plan make_plan(const Shape& shape);

/// The best plan that never reduces its universe: what the rounds are measured against.
Plan make_one_round_plan(const Shape& shape);

/// The given schedule on the segments and buckets that `make_plan` would choose.
Plan plan_with_rounds(const Shape& shape, std::vector<Round> rounds);

/// A bound on all the memory that a map with this plan owns at any moment, in bits. It holds for
/// distinct keys, except with probability 2^-`failure_bits` over the hash function. With erases,
/// that is the probability for each set of keys that the map passes through.
std::uint64_t budget_bits(const Plan& plan);

}  // namespace keyless::detail
