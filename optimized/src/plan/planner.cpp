#include "plan/planner.hpp"

#include "packed/budget.hpp"
#include "packed/packed_planner.hpp"
#include "stable/budget.hpp"
#include "stable/stable_planner.hpp"

namespace keyless::detail {

Plan make_plan(const Shape& shape) {
  validate(shape);
  return is_stable(shape) ? stable::stable_plan(shape) : packed_plan(shape);
}

Plan make_one_round_plan(const Shape& shape) {
  validate(shape);
  return is_stable(shape) ? stable::stable_one_round_plan(shape) : packed_one_round_plan(shape);
}

Plan plan_with_rounds(const Shape& shape, std::vector<Round> rounds) {
  validate(shape);
  Plan plan = is_stable(shape) ? stable::stable_geometry(shape) : packed_geometry(shape);
  plan.rounds = std::move(rounds);
  validate(plan);
  return plan;
}

std::uint64_t budget_bits(const Plan& plan) {
  return is_stable(plan.shape) ? stable::stable_budget_bits(plan) : packed_budget_bits(plan);
}

}  // namespace keyless::detail
