#include "packed/segment_file.hpp"

#include "packed/check.hpp"

namespace keyless::detail {
namespace {

static_assert(section_margin >= bit_string_margin);

using Counts = std::array<Word, 3>;
using SpillRecord = std::array<Word, 4>;

template <class Record>
void write_record(SectionWriter& out, const Record& record) {
  out.write({reinterpret_cast<const std::uint8_t*>(record.data()), sizeof record});
}

template <class Record>
Record take_record(Bytes& bytes) {
  require(bytes.size() >= sizeof(Record), "a segment is cut short");
  const auto record = load<Record>(bytes.data());
  bytes = bytes.subspan(sizeof record);
  return record;
}

Spill take_spill(Bytes& bytes, Word count, std::uint32_t segment) {
  Spill spill;
  for (Word i = 0; i < count; ++i) {
    const auto [bucket, remainder, tail, value] = take_record<SpillRecord>(bytes);
    const Location key{segment, static_cast<std::uint32_t>(bucket), remainder, tail};
    require(key.bucket == bucket && (spill.empty() || spill.rbegin()->first < key),
            "the spilled keys are out of order");
    spill.emplace_hint(spill.end(), key, SpilledValue{value});
  }
  return spill;
}

/// `make_arena(packed, sizer)` puts an arena on the buckets.
template <class MakeArena>
Segment read_segment(const Container& file, std::uint32_t index, MakeArena make_arena) {
  const Plan& plan = file.header().plan;
  Bytes bytes = file.section(index);
  const auto [round, size, spilled] = take_record<Counts>(bytes);
  require(round < plan.rounds.size(), "a segment's round is not in the schedule");
  Spill spill = take_spill(bytes, spilled, index);

  const Layout layout(plan, round);
  Bytes rest = bytes;
  for (Word b = 0; b < plan.buckets; ++b) rest = rest.subspan(checked_size(rest, layout).bytes());
  require(rest.empty(), "a segment has bytes after its last bucket");

  Segment segment(plan, round, make_arena(bytes, PackedSizer(layout)));
  segment.size = size;
  segment.spill = std::move(spill);
  check_segment(segment, plan);
  return segment;
}

}  // namespace

void save_segment(const Segment& segment, SectionWriter& out) {
  write_record(out, Counts{segment.round, segment.size, segment.spill.size()});
  for (const auto& [key, spilled] : segment.spill) {
    write_record(out, SpillRecord{key.bucket, key.remainder, key.tail, spilled.value});
  }
  segment.arena.pack(segment.sizer(), [&](Bytes bucket) { out.write(bucket); });
  out.end_section();
}

void check_section_sizes(const Container& file) {
  const Plan& plan = file.header().plan;
  require(file.section_count() == plan.segments, "it does not have one section for each segment");
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    require(file.section_bytes(s) >= sizeof(Counts) + plan.buckets * empty_bucket.size(),
            "a segment is too short for its buckets");
  }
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
  return segment;
}

}  // namespace keyless::detail
