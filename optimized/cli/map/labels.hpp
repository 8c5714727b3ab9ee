#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace keyless::cli {

/// The distinct text values of a map, numbered from 0 in the order of their first appearance. The
/// map's values are these numbers. They are saved as the file's attachment, little-endian:
///
///   "LBL1" | count: u32 | the end of each label in the text: count x u32 | the text
class Labels {
 public:
  static constexpr std::uint64_t max_count = std::uint64_t{1} << 30;
  static constexpr std::uint64_t max_text_bytes = UINT32_MAX;

  /// Throws `FormatError`.
  static Labels parse(std::span<const std::uint8_t> attachment);
  [[nodiscard]] std::vector<std::uint8_t> to_bytes() const;

  [[nodiscard]] std::uint64_t size() const { return ends_.size(); }
  [[nodiscard]] std::uint64_t saved_bytes() const;
  [[nodiscard]] std::string_view operator[](std::uint64_t number) const;

  /// The number of a label, which is added if it is new. Throws `CapacityError` beyond the limits.
  std::uint64_t number_of(std::string_view label);

 private:
  std::uint32_t& slot_of(std::string_view label);

  std::string text_;
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> slots_;  // linear probing; 1 + a number, or 0. Built on first use.
};

}  // namespace keyless::cli
