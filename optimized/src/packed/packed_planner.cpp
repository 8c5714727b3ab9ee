#include "packed/packed_planner.hpp"

#include "packed/budget.hpp"
#include "plan/best_plan.hpp"

namespace keyless::detail {
namespace {

/// A larger segment needs less margin for its random share of the keys, but pauses longer when it
/// reduces.
constexpr Word max_segment_keys = Word{1} << 21;

/// With fewer keys than slots, most tries fit two words and late keys collide less. With check
/// bits, collisions are rare anyway, and the share of absent keys that `find` accepts is
/// 2^-t times keys over slots: every spare slot would be wasted.
Word keys_per_bucket(const Shape& shape) { return shape.check_bits < 4 ? 56 : 63; }
static_assert(63 < slots_per_bucket);

/// The t of the rounds, above `check_bits`, from last to first. Each step costs a pass over the
/// map, and collisions are too rare at long fingerprints to be worth every step.
constexpr std::array<unsigned, 8> ladder{0, 1, 2, 3, 4, 5, 7, 10};
static_assert(max_check_bits + ladder.back() <= max_fingerprint_bits);

/// A round before the last ends with this much still free, because pushes lengthen quickly in an
/// arena that is nearly full.
constexpr Word headroom_bytes_per_bucket = 1;

/// How far to move each round's end, at the price of a key in that round.
std::vector<std::int64_t> packed_steps(const Plan& plan) {
  const std::vector<RoundBound> bounds = round_bounds(plan);
  const auto headroom = static_cast<std::int64_t>(headroom_bytes_per_bucket * plan.buckets);
  const auto target = static_cast<std::int64_t>(bounds.back().content_bytes) - headroom;
  std::vector<std::int64_t> steps(bounds.size() - 1);
  for (std::size_t j = 0; j < steps.size(); ++j) {
    const unsigned t = plan.rounds[j].fingerprint_bits;
    const auto price = static_cast<std::int64_t>(plan.shape.value_bits + t + 3 +
                                                 (Word{remainder_bits(plan)} >> t));
    steps[j] = 8 * (target - static_cast<std::int64_t>(bounds[j].content_bytes)) / price;
  }
  return steps;
}

}  // namespace

Plan packed_geometry(const Shape& shape) {
  return geometry(shape, max_segment_keys, keys_per_bucket(shape));
}

Plan packed_one_round_plan(const Shape& shape) {
  const Plan plan = packed_geometry(shape);
  // With t = 0 throughout, a third of the keys collide, and among many buckets one might overflow.
  const unsigned least = Word{plan.segments} * plan.buckets < 256 ? 0 : 1;
  return best_one_round_plan(plan, std::max(shape.check_bits, least),
                             shape.check_bits + ladder.back());
}

Plan packed_plan(const Shape& shape) {
  Plan plan = packed_one_round_plan(shape);
  if (shape.engine == EngineKind::dynamic || plan.buckets == 1) return plan;
  BestPlan best;
  best.consider(plan);
  for (std::size_t first = 1; first < ladder.size(); ++first) {
    plan.rounds = {{0, shape.check_bits + ladder[first]}};
    for (std::size_t last = first; last-- > 0;) {
      plan.rounds.push_back({0, shape.check_bits + ladder[last]});
      if (const auto balanced = balance_rounds(plan, packed_steps)) best.consider(*balanced);
    }
  }
  return best.take();
}

}  // namespace keyless::detail
