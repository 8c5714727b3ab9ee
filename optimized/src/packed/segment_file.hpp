// A segment as a section of a file. All numbers are 64-bit:
//
//   its round or, in a growing map, the width of its values; size; the number of spilled keys
//   for each spilled key, in order: bucket, remainder, tail, value
//   the buckets, end to end, each in its fewest bytes
//
// Nothing in it depends on where the buckets lay in memory.
#pragma once

#include <functional>

#include "file/container.hpp"
#include "packed/segment.hpp"

namespace keyless::detail::packed {

/// A section starts with three words, before its spilled keys and its buckets.
inline constexpr Word section_counts_bytes = 3 * sizeof(Word);

void save_segment(const Segment& segment, const Plan& plan, SectionWriter& out);

/// `require_sections`, for these buckets.
void check_section_sizes(const Container& file);

/// A section, cut into its parts. Every member throws `FormatError` for damage.
class SavedSegment {
 public:
  /// `layout_of` checks the section's first number, and gives the layout that it stands for.
  SavedSegment(const Container& file, std::uint32_t index,
               const std::function<Layout(Word)>& layout_of);
  /// The same where that number is a round of the file's plan.
  static SavedSegment of_round(const Container& file, std::uint32_t index);

  [[nodiscard]] std::size_t round() const { return round_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Word size() const { return counts_[1]; }
  [[nodiscard]] Word content_bytes() const { return buckets_.size(); }

  /// A checked, read-only segment on the file's own bytes.
  [[nodiscard]] Segment view() &&;
  /// Fills and checks a new segment of this layout and round.
  void copy_to(Segment& segment) &&;

 private:
  using Counts = std::array<Word, 3>;

  void finish(Segment& segment);

  const Container* file_;
  std::uint32_t index_;
  Bytes buckets_;
  Counts counts_;
  Layout layout_;
  Spill spill_;
  std::size_t round_ = 0;
};

/// `SavedSegment::of_round(file, index).view()`.
Segment view_segment(const Container& file, std::uint32_t index);

}  // namespace keyless::detail::packed
