// The segments of a map. Queries work on either table.
#pragma once

#include <vector>

#include "packed/segment_file.hpp"
#include "segments/lazy_segments.hpp"

namespace keyless::detail {

/// Segments in memory. Their arenas share one block, which can then lie on huge pages throughout.
struct SegmentTable {
  /// Empty segments.
  SegmentTable(const Plan& plan, Word seed);
  /// The segments of a file, checked. Throws `FormatError`.
  explicit SegmentTable(const Container& file);

  [[nodiscard]] KEYLESS_INLINE const Segment& segment(std::uint32_t index) const {
    return segments[index];
  }
  [[nodiscard]] Word size() const;
  /// What it owns outside the table object.
  [[nodiscard]] Word memory_bytes() const;

  Locator locator;
  Word value_bits;
  std::vector<Segment> segments;
  Block pool;
};

/// Segments in a mapped file, each checked and indexed when it is first needed.
class MappedSegmentTable {
 public:
  explicit MappedSegmentTable(const std::shared_ptr<const Container>& file);

  [[nodiscard]] KEYLESS_INLINE const Segment& segment(std::uint32_t index) const {
    return segments_[index];
  }
  /// Counts the mapped file, though processes share it. Opens every segment.
  [[nodiscard]] Word memory_bytes() const;

  Locator locator;
  Word value_bits;

 private:
  LazySegments<Segment, view_segment> segments_;
};

}  // namespace keyless::detail
