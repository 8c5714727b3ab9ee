// Pins the planner's plans and the bounds behind them, which are the same on every compiler and
// CPU. The proofs accept any bound that is large enough.
#include "budget/sweep.hpp"
#include "catalog.hpp"
#include "growing/budget.hpp"
#include "packed/budget.hpp"
#include "pins.hpp"
#include "stable/budget.hpp"

namespace keyless::proofs {
namespace {

template <class... Numbers>
std::string exact_text(const Numbers&... numbers) {
  std::ostringstream out;
  ((out << std::hexfloat << numbers << ' '), ...);
  return out.str();
}

std::string packed_bounds_of(const detail::Plan& plan) {
  std::string text;
  for (const detail::packed::RoundBound& bound : detail::packed::round_bounds(plan)) {
    text +=
        exact_text(bound.keys, bound.expected_collisions, bound.collisions, bound.content_bytes);
  }
  return text + exact_text(detail::packed::planned_arena_bytes(plan));
}

std::string stable_bounds_of(const detail::Plan& plan) {
  std::string text;
  for (const detail::stable::RoundBound& bound : detail::stable::stable_round_bounds(plan)) {
    text += exact_text(bound.expected_taken, bound.taken, bound.long_offsets,
                       bound.expected_failed_buckets, bound.failed_buckets, bound.content_bytes,
                       bound.part_bytes);
  }
  return text + exact_text(detail::stable::planned_part_bytes(plan));
}

std::string growing_bounds_of(const detail::Plan& plan) {
  std::string text;
  for (std::uint64_t keys = 0; keys <= plan.shape.capacity; keys += keys / 2 + 1) {
    const detail::growing::Stage stage = detail::growing::stage_at(plan, keys);
    const std::uint64_t own = keys >> stage.depth();
    for (const std::uint64_t bits : {32, 40, 48, 64}) {
      text += exact_text(detail::growing::storage_bytes(plan, stage.depth(), stage.buckets, own, 32,
                                                        own * bits / 8));
    }
    text += exact_text(detail::growing::promised_parts(plan, keys));
  }
  return text;
}

std::string line_of(const detail::Plan& plan) {
  const EngineKind engine = plan.shape.engine;
  std::string details = engine == EngineKind::stable    ? stable_bounds_of(plan)
                        : engine == EngineKind::growing ? growing_bounds_of(plan)
                                                        : packed_bounds_of(plan);
  details += exact_text(plan.segments, plan.buckets, plan.lead_bits, plan.inherited,
                        detail::row_of(engine).false_positive_rate(plan, plan.capacity() / 2));
  for (const detail::Round& round : plan.rounds) {
    details += exact_text(round.keys, round.fingerprint_bits);
  }
  return digest_of(details) + ' ' + std::string(name_of(engine)) + '/' + label_of(plan.shape) +
         (plan.reserved > 0 ? "+" + std::to_string(plan.reserved) : "") + " takes " +
         std::to_string(detail::budget_bits(plan)) + " bits\n";
}

TEST(Pins, PlansAndTheirBounds) {
  std::string lines;
  for (const EngineKind engine :
       {EngineKind::incremental, EngineKind::dynamic, EngineKind::stable}) {
    const std::vector<detail::Shape> shapes = swept_shapes(engine);
    std::string all;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      detail::Plan plan = make_plan(shapes[i]);
      all += line_of(plan);
      if (i % 47 != 0) continue;
      lines += line_of(plan);
      if (engine == EngineKind::stable || i % 4 != 0) continue;
      plan.reserved = detail::row_of(engine).reserve_limit(plan) - plan.capacity();
      lines += line_of(plan);
    }
    lines += digest_of(all) + ' ' + std::string(name_of(engine)) + ", the whole sweep\n";
  }
  for (const detail::Shape& shape : swept_growing_shapes()) lines += line_of(make_plan(shape));
  std::string budgets;  // in steps that stop within every pass of splits
  for (std::uint64_t ceiling = 1; ceiling < 1ULL << 32; ceiling += ceiling / 64 + 1) {
    budgets += exact_text(detail::budget_bits(
        detail::make_plan({EngineKind::growing, KeyKind::integer, ceiling, 8})));
  }
  lines += digest_of(budgets) + " growing, the budgets of ceilings below 2^32\n";
  for (const detail::Plan& plan : swept_shrunk_plans()) lines += line_of(plan);
  expect_pinned("plans.txt", lines);
}

}  // namespace
}  // namespace keyless::proofs
