#include "packed/pools.hpp"

#include "packed/budget.hpp"
#include "packed/recode.hpp"
#include "packed/segment_file.hpp"

namespace keyless::detail::packed {

PartSizes::PartSizes(const Plan& plan, Word size)
    : buckets_(plan.buckets),
      planned_bytes_(plan.lead_bits != 0 && size == plan.capacity() ? 0
                                                                    : planned_arena_bytes(plan)) {}

Word PartSizes::operator()(Word content_bytes) const {
  return pool_bytes<Word>(1, buckets_, std::max(planned_bytes_, content_bytes));
}

Segment segment_on(const Plan& plan, std::size_t round, std::span<std::uint8_t> part) {
  Segment segment(Layout(plan, round), Arena(part, plan.buckets));
  segment.enter_round(plan, round);
  return segment;
}

Pool<Segment> empty_pool(const Plan& plan, std::uint32_t count) {
  const Word part_bytes = pool_bytes<Word>(1, plan.buckets, planned_arena_bytes(plan));
  return {count, [=](std::uint32_t) { return part_bytes; },
          [&](std::uint32_t, std::span<std::uint8_t> part) {
            Segment segment = segment_on(plan, 0, part);
            segment.arena.fill(empty_bucket, segment.sizer());
            segment.used_bits = segment.count_used_bits();
            return segment;
          }};
}

Pool<Segment> loaded_pool(const Container& file) {
  const Plan& plan = file.header().plan;
  check_section_sizes(file);
  const PartSizes sizes(plan, file.header().size);
  // Other maps outgrow their parts on loading as they did before it.
  const auto content_bytes = [&](std::uint32_t s) {
    return plan.lead_bits == 0 ? 0
                               : std::min(file.section_bytes(s) - section_counts_bytes,
                                          plan.buckets * Arena::max_bucket_bytes);
  };
  return {plan.segments, [&](std::uint32_t s) { return sizes(content_bytes(s)); },
          [&](std::uint32_t s, std::span<std::uint8_t> part) {
            SavedSegment saved = SavedSegment::of_round(file, s);
            Segment segment = segment_on(plan, saved.round(), part);
            std::move(saved).copy_to(segment);
            return segment;
          }};
}

Pool<Segment> moved_pool(Pool<Segment>& old, const Plan& plan, const Recoder& recoder) {
  const PartSizes sizes(plan, old.keys());
  Pool<Segment> pool(
      plan.segments,
      [&](std::uint32_t s) { return sizes(old[s].content_bytes(plan.shape.value_bits)); },
      [&](std::uint32_t s, std::span<std::uint8_t> part) {
        return segment_on(plan, old[s].round, part);
      });
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    move_keys(old[s], pool[s], recoder);
    old[s].arena.discard();
  }
  return pool;
}

}  // namespace keyless::detail::packed
