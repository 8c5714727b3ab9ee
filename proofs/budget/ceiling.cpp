// A growing map at its ceiling. Its segments have one depth or two, and those of each depth have
// the counts of a fixed map with one round and the same buckets. A segment got its storage when its
// counts were no larger, and `storage_bytes` is greatest at their bounds: tests/ties_test.cpp.
#include "budget/argument.hpp"
#include "budget/growth.hpp"
#include "growing/budget.hpp"
#include "growing/growing_engine.hpp"
#include "packed/write_behind.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;

/// The segments of one depth.
struct FullSegments {
  Word count;
  unsigned depth;
  detail::Plan fixed;  // a fixed map in which all segments are such
  detail::packed::RoundBound bound = detail::packed::round_bounds(fixed).back();

  [[nodiscard]] std::unique_ptr<Argument> argument() const {
    return packed_argument(fixed, {bound});
  }
};

std::vector<FullSegments> full_segments(const detail::Plan& plan) {
  const detail::growing::Stage stage = detail::growing::stage_at(plan, plan.shape.capacity);
  std::vector<Word> counts(stage.depth() + 2);
  for (std::uint32_t s = 0; s < stage.segments; ++s) ++counts[stage.extent(s).depth];

  detail::Shape shape = plan.shape;
  shape.value_bits = plan.value_limit_bits();
  std::vector<FullSegments> all;
  for (unsigned depth = 0; depth < counts.size(); ++depth) {
    if (counts[depth] == 0) continue;
    const auto t = static_cast<unsigned>(plan.lead_bits - depth - std::countr_zero(stage.buckets) -
                                         detail::packed::slot_bits);
    all.push_back(
        {counts[depth], depth, {shape, 1U << depth, stage.buckets, {{shape.capacity, t}}}});
  }
  return all;
}

// Each depth has its share of the segments of its fixed map, and so that share of its failures.
void ceiling_counts(Claim& c, const detail::Plan& plan) {
  for (const FullSegments& segments : full_segments(plan)) {
    const auto argument = segments.argument();
    argument->conclude_counts(c, 0);
    conclude_segment_share(c, segments.fixed, *argument);
    conclude_union_bound(c, argument->tail_bounds(), argument->exponent());
  }
}

// The twin's budget is one bit less than the map can own.
void ceiling_fits(Claim& c, const detail::Plan& plan) {
  Word bytes = detail::growing::growing_engine_bytes + sizeof(detail::Round) +
               detail::packed::WriteBehind::memory_bytes();
  for (const FullSegments& segments : full_segments(plan)) {
    const Word content = segments.bound.content_bytes;
    c.conclude(any_packed_bytes(segments.fixed, 0, segments.bound, segments.depth) <= content);
    bytes += segments.count * (sizeof(detail::packed::Segment) +
                               detail::growing::storage_bytes(
                                   plan, segments.depth, segments.fixed.buckets,
                                   segments.bound.keys, plan.value_limit_bits(), content));
  }
  c.conclude(Exact(bytes) * 8 <= c.pick(detail::growing::growing_budget_bits(plan), 8 * bytes - 1));
}

}  // namespace

Obligations ceiling_obligations(const detail::Plan& plan) {
  return {exact_claim("ceiling/counts", "Each bound on a full segment's counts fails rarely.",
                      [plan](Claim& c) { ceiling_counts(c, plan); }),
          {"ceiling/fits",
           "For all counts within those bounds, the map at its ceiling fits budget_bits.",
           Logic::linear_integers, [plan](Claim& c) { ceiling_fits(c, plan); }}};
}

}  // namespace keyless::proofs
