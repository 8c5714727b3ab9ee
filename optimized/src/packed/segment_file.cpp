#include "packed/segment_file.hpp"

#include "packed/check.hpp"

namespace keyless::detail {
namespace {

using Counts = std::array<Word, 3>;

/// `make_arena(packed, sizer)` puts an arena on the buckets.
template <class MakeArena>
Segment read_segment(const Container& file, std::uint32_t index, MakeArena make_arena) {
  const Plan& plan = file.header().plan;
  Bytes bytes = file.section(index);
  const auto [round, size, spilled] = take_record<Counts>(bytes);
  require(round < plan.rounds.size(), "a segment's round is not in the schedule");
  Spill spill = take_spill(bytes, spilled, plan, index);

  const Layout layout(plan, round);
  Bytes rest = bytes;
  for (Word b = 0; b < plan.buckets; ++b) take_bucket(rest, checked_size(rest, layout));
  require(rest.empty(), "a segment has bytes after its last bucket");

  Segment segment(plan, round, make_arena(bytes, PackedSizer(layout)));
  segment.size = size;
  segment.spill = std::move(spill);
  check_for_queries(segment, plan);
  return segment;
}

}  // namespace

void save_segment(const Segment& segment, SectionWriter& out) {
  write_record(out, Counts{segment.round, segment.size, segment.spill.size()});
  save_spill(segment.spill, out);
  segment.arena.pack(segment.sizer(), [&](Bytes bucket) { out.write(bucket); });
  out.end_section();
}

void check_section_sizes(const Container& file) {
  require_sections(file, sizeof(Counts) + file.header().plan.buckets * empty_bucket.size());
}

Segment view_segment(const Container& file, std::uint32_t index) {
  return read_segment(file, index, [&](Bytes packed, const BucketSizer& sizer) {
    return Arena(packed, file.header().plan.buckets, sizer);
  });
}

Segment load_segment(const Container& file, std::uint32_t index, Arena arena) {
  Segment segment = read_segment(file, index, [&](Bytes packed, const BucketSizer& sizer) {
    arena.unpack(packed, sizer);
    return std::move(arena);
  });
  file.release(index);
  check_for_changes(segment);
  segment.used_bits = segment.count_used_bits();
  return segment;
}

}  // namespace keyless::detail
