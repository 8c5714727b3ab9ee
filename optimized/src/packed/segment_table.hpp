// The segments of a map. Queries work on either table.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "file/container.hpp"
#include "packed/segment.hpp"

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
  explicit MappedSegmentTable(std::shared_ptr<const Container> file);

  [[nodiscard]] KEYLESS_INLINE const Segment& segment(std::uint32_t index) const {
    const Segment* ready = ready_[index].load(std::memory_order_acquire);
    return ready != nullptr ? *ready : open(index);
  }
  /// Counts the mapped file, though processes share it. Opens every segment.
  [[nodiscard]] Word memory_bytes() const;

  Locator locator;
  Word value_bits;

 private:
  const Segment& open(std::uint32_t index) const;

  std::shared_ptr<const Container> file_;
  mutable std::vector<std::atomic<const Segment*>> ready_;
  mutable std::vector<std::unique_ptr<Segment>> opened_;
  mutable std::mutex opening_;
};

}  // namespace keyless::detail
