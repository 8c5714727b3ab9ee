#include "packed/segment_table.hpp"

#include "packed/budget.hpp"
#include "packed/check.hpp"
#include "packed/segment_file.hpp"

namespace keyless::detail {
namespace {

/// Allocates the pool, and adds `make_segment(index, arena)` for each part of it.
template <class MakeSegment>
void add_segments(SegmentTable& table, const Plan& plan, MakeSegment make_segment) {
  const Word bytes = pool_bytes<Word>(plan.segments, plan.buckets, planned_arena_bytes(plan));
  const Word part = bytes / plan.segments;
  table.pool = Block(bytes);
  table.segments.reserve(plan.segments);
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    table.segments.push_back(
        make_segment(s, Arena({table.pool.data() + s * part, part}, plan.buckets)));
  }
}

Word bytes_beside_pool(const Segment& segment) {
  return sizeof segment + segment.arena.extra_bytes() + segment.spill.size() * spill_node_bytes;
}

}  // namespace

SegmentTable::SegmentTable(const Plan& plan, Word seed)
    : locator(plan, seed), value_bits(plan.shape.value_bits) {
  add_segments(*this, plan, [&](std::uint32_t, Arena arena) {
    Segment segment(plan, 0, std::move(arena));
    segment.arena.fill(empty_bucket, segment.sizer());
    segment.used_bits = segment.count_used_bits();
    return segment;
  });
}

SegmentTable::SegmentTable(const Container& file)
    : locator(file.header().plan, file.header().seed),
      value_bits(file.header().plan.shape.value_bits) {
  check_section_sizes(file);
  add_segments(*this, file.header().plan, [&](std::uint32_t s, Arena arena) {
    return load_segment(file, s, std::move(arena));
  });
}

Word SegmentTable::size() const {
  Word keys = 0;
  for (const Segment& segment : segments) keys += segment.size;
  return keys;
}

Word SegmentTable::memory_bytes() const {
  Word bytes = pool.size();
  for (const Segment& segment : segments) bytes += bytes_beside_pool(segment);
  return bytes;
}

MappedSegmentTable::MappedSegmentTable(const std::shared_ptr<const Container>& file)
    : locator(file->header().plan, file->header().seed),
      value_bits(file->header().plan.shape.value_bits),
      segments_(file) {
  check_section_sizes(*file);
}

Word MappedSegmentTable::memory_bytes() const { return segments_.memory_bytes(bytes_beside_pool); }

}  // namespace keyless::detail
