// What the engines' searches for a plan have in common.
#pragma once

#include "plan/planner.hpp"

namespace keyless::detail {

/// Sets the rounds' keys from the sizes at which a segment leaves them, unless a round is empty.
inline bool set_round_ends(Plan& plan, const std::vector<std::int64_t>& ends) {
  std::int64_t placed = 0;
  for (std::size_t j = 0; j < plan.rounds.size(); ++j) {
    const auto end =
        j < ends.size() ? ends[j] * plan.segments : static_cast<std::int64_t>(plan.shape.capacity);
    if (end <= placed) return false;
    plan.rounds[j].keys = end - placed;
    placed = end;
  }
  return true;
}

/// Keeps the plan with the least budget, and of equals the first.
class BestPlan {
 public:
  void consider(const Plan& plan) {
    const std::uint64_t bits = budget_bits(plan);
    if (bits >= bits_) return;
    bits_ = bits;
    plan_ = plan;
  }
  Plan take() { return std::move(plan_); }

 private:
  std::uint64_t bits_ = ~std::uint64_t{0};
  Plan plan_;
};

}  // namespace keyless::detail
