#include "packed/segment_file.hpp"

#include "packed/check.hpp"

namespace keyless::detail::packed {

void save_segment(const Segment& segment, const Plan& plan, SectionWriter& out) {
  const Word first = plan.growth.max_buckets == 0 ? segment.round : segment.layout.value_bits;
  write_record(out, std::array<Word, 3>{first, segment.size, segment.spill.size()});
  save_spill(segment.spill, out);
  segment.arena.pack(segment.sizer(), [&](Bytes bucket) { out.write(bucket); });
  out.end_section();
}

void check_section_sizes(const Container& file) {
  require_sections(file, section_counts_bytes + file.header().plan.buckets * empty_bucket.size());
}

SavedSegment::SavedSegment(const Container& file, std::uint32_t index,
                           const std::function<Layout(Word)>& layout_of)
    : file_(&file),
      index_(index),
      buckets_(file.section(index)),
      counts_(take_record<Counts>(buckets_)),
      layout_(layout_of(counts_[0])) {
  const Word buckets = file.header().plan.buckets;
  spill_ = take_spill(buckets_, counts_[2], index, buckets, layout_.remainders);
  Bytes rest = buckets_;
  for (Word b = 0; b < buckets; ++b) take_bucket(rest, checked_size(rest, layout_));
  require(rest.empty(), "a segment has bytes after its last bucket");
}

SavedSegment SavedSegment::of_round(const Container& file, std::uint32_t index) {
  const Plan& plan = file.header().plan;
  SavedSegment saved(file, index, [&](Word round) {
    require(round < plan.rounds.size(), "a segment's round is not in the schedule");
    return Layout(plan, round);
  });
  saved.round_ = saved.counts_[0];
  return saved;
}

void SavedSegment::finish(Segment& segment) {
  segment.size = size();
  segment.spill = std::move(spill_);
  check_for_queries(segment, file_->header().plan);
}

Segment SavedSegment::view() && {
  Segment segment(layout_, Arena(buckets_, file_->header().plan.buckets, PackedSizer(layout_)));
  segment.round = static_cast<std::uint32_t>(round_);
  finish(segment);
  return segment;
}

void SavedSegment::copy_to(Segment& segment) && {
  segment.arena.unpack(buckets_, segment.sizer());
  file_->release(index_);
  finish(segment);
  check_for_changes(segment);
  segment.used_bits = segment.count_used_bits();
}

Segment view_segment(const Container& file, std::uint32_t index) {
  return SavedSegment::of_round(file, index).view();
}

}  // namespace keyless::detail::packed
