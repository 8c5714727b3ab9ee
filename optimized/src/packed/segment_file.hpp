// A segment as a section of a file. All numbers are 64-bit:
//
//   round, size, the number of spilled keys
//   for each spilled key, in order: bucket, remainder, tail, value
//   the buckets, end to end, each in its fewest bytes
//
// Nothing in it depends on where the buckets lay in memory.
#pragma once

#include "file/container.hpp"
#include "packed/segment.hpp"

namespace keyless::detail {

void save_segment(const Segment& segment, SectionWriter& out);

/// `require_sections`, for these buckets.
void check_section_sizes(const Container& file);

/// A checked, read-only segment on the file's own bytes. Throws `FormatError`.
Segment view_segment(const Container& file, std::uint32_t index);

/// A checked copy in `arena`, which is new. Throws `FormatError`.
Segment load_segment(const Container& file, std::uint32_t index, Arena arena);

}  // namespace keyless::detail
