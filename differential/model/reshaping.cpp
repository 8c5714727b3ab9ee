// The part of `Runner` that makes the calls `shrink`, `reserve` and `widen`.
#include "catalog.hpp"
#include "model/runner.hpp"
#include "model/setups.hpp"
#include "packed/snapshot.hpp"
#include "segments/spill.hpp"

namespace keyless::differential {

/// Whether the manual lets the call succeed.
bool Runner::allows(const Operation& reshaping) const {
  const detail::Plan& plan = oracle_->plan();
  const std::uint64_t first = reshaping.keys.at(0);
  if (reshaping.call == Call::reserve) return first <= most_reserved(plan);
  if (reshaping.call == Call::shrink) {
    return shape().engine == EngineKind::growing &&
           may_shrink(plan, oracle_->size(), shrink_options(reshaping, shape().check_bits));
  }
  if (first == 0 || first == shape().value_bits) return true;
  return shape().engine != EngineKind::stable && first > shape().value_bits && first <= 64;
}

bool Runner::changes(const Operation& reshaping) const {
  const std::uint64_t present =
      reshaping.call == Call::widen ? shape().value_bits : oracle_->plan().capacity();
  return allows(reshaping) && (reshaping.call == Call::shrink || reshaping.keys[0] > present);
}

void Runner::reshape(const Operation& operation) {
  const Call call = operation.call;
  const bool is_growing = shape().engine == EngineKind::growing;
  const bool class_has_it = call == Call::shrink ? is_growing
                                                 : call == Call::reserve && !is_growing &&
                                                       shape().engine != EngineKind::stable;
  const bool needs_engine =
      class_has_it && call == Call::shrink &&
      draw_shrunk_plan(oracle_->plan(), oracle_->size(),
                       shrink_options(operation, shape().check_bits), operation.keys.at(2));
  if (is_any_map_ ? needs_engine : !class_has_it) reload(!is_any_map_);

  const bool allowed = allows(operation);
  expect_outcome("the call", map_->write(operation),
                 allowed ? Outcome::done : Outcome::bad_argument);
  reach_.note(Place::refused_reshape, !allowed);
  if (changes(operation)) {
    expect_outcome("the call on the twin", twin_->write(operation), Outcome::done);
    if (call == Call::shrink) follow_shrink(operation, oracle_->size());
    if (call == Call::reserve) oracle_->reserve(operation.keys[0]);
    if (call == Call::widen) oracle_->widen(static_cast<unsigned>(operation.keys[0]));
    reach_.note(call == Call::shrink    ? Place::shrink
                : call == Call::reserve ? Place::reserve
                                        : Place::widen);
    if (budget_bits_) budget_bits_ = detail::budget_bits(oracle_->plan());
  }
  compare_states();
}

/// A budget assumes that no bucket overflows, which is proved for a `reserve` of up to a tenth more
/// keys. Beyond that the manual lets keys spill, and the budget must hold for all other memory.
std::uint64_t Runner::bytes_spilled_for_crowding() const {
  const detail::Plan& plan = oracle_->plan();
  if (plan.reserved <= plan.shape.capacity / 10 + 1) return 0;
  std::uint64_t spilled = 0;
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    const auto segment = std::visit(
        [&](const auto* engine) { return detail::packed::snapshot(*engine, s); }, map_->engine());
    for (const auto& collision : segment.collisions) spilled += collision.spilled ? 1 : 0;
  }
  return spilled * detail::spill_node_bytes;
}

/// The rounds and buckets are the planner's choice, and so are data. The rest is predicted.
void Runner::follow_shrink(const Operation& operation, std::uint64_t size) {
  const detail::Plan chosen = map_->plan();
  const ShrinkOptions options = shrink_options(operation, shape().check_bits);
  detail::Plan plan{shape(), chosen.segments, chosen.buckets, chosen.rounds};
  plan.shape.engine = EngineKind::incremental;
  plan.shape.capacity = options.capacity.value_or(size);
  plan.shape.check_bits = options.check_bits.value_or(shape().check_bits);
  plan.lead_bits = oracle_->plan().lead_bits;
  plan.inherited = size;
  oracle_ = oracle_->shrunk(plan);
}

}  // namespace keyless::differential
