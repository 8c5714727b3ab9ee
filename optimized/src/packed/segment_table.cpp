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
  require(size() == file.header().size, "its size is not the sum of its segments' sizes");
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

MappedSegmentTable::MappedSegmentTable(std::shared_ptr<const Container> file)
    : locator(file->header().plan, file->header().seed),
      value_bits(file->header().plan.shape.value_bits),
      file_(std::move(file)) {
  check_section_sizes(*file_);
  ready_ = std::vector<std::atomic<const Segment*>>(file_->section_count());
  opened_.resize(file_->section_count());
}

const Segment& MappedSegmentTable::open(std::uint32_t index) const {
  const std::lock_guard lock(opening_);
  if (!opened_[index]) {
    opened_[index] = std::make_unique<Segment>(view_segment(*file_, index));
    ready_[index].store(opened_[index].get(), std::memory_order_release);
  }
  return *opened_[index];
}

Word MappedSegmentTable::memory_bytes() const {
  Word bytes = file_->bytes().size() + ready_.size() * (sizeof ready_[0] + sizeof opened_[0]);
  for (std::uint32_t s = 0; s < ready_.size(); ++s) bytes += bytes_beside_pool(segment(s));
  return bytes;
}

}  // namespace keyless::detail
