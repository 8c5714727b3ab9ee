#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace keyless::cli {

/// The distinct text values of a map, numbered from 0 in the order of their first appearance. The
/// map's values are these numbers. They are saved as the file's attachment, little-endian:
///
///   "LBL1" | count: u32 | the text | the end of each label in the text: count x u32
class Labels {
 public:
  static constexpr std::uint64_t max_count = std::uint64_t{1} << 30;
  static constexpr std::uint64_t max_text_bytes = UINT32_MAX;

  /// The result points into `attachment` until `detach` or a change. Throws `FormatError`.
  static Labels parse(std::span<const std::uint8_t> attachment);
  /// Copies the labels out of the attachment that `parse` took.
  void detach();
  /// The attachment, valid until the labels change. The text is not copied.
  [[nodiscard]] std::span<const std::uint8_t> bytes();

  [[nodiscard]] std::uint64_t size() const {
    return borrowed_.empty() ? ends_.size() : borrowed_count_;
  }
  [[nodiscard]] std::uint64_t saved_bytes() const;
  [[nodiscard]] std::string_view operator[](std::uint64_t number) const;

  /// The number of a label, which is added if it is new. Throws `CapacityError` beyond the limits.
  std::uint64_t number_of(std::string_view label);

 private:
  struct Free {
    void operator()(char* bytes) const { std::free(bytes); }
  };

  /// The length of the first `count` labels.
  [[nodiscard]] std::uint32_t length_of_first(std::uint64_t count) const;
  [[nodiscard]] std::uint32_t text_bytes() const { return length_of_first(size()); }
  void reserve(std::size_t bytes);
  std::uint32_t& slot_of(std::string_view label);

  std::span<const std::uint8_t> borrowed_;  // if not empty, it stands for `buffer_` and `ends_`
  std::uint32_t borrowed_count_ = 0;
  // Laid out as the attachment. It grows by `realloc`, which moves large blocks without a copy.
  std::unique_ptr<char, Free> buffer_;
  std::size_t buffer_bytes_ = 0;
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> slots_;  // linear probing; 1 + a number, or 0. Built on first use.
};

}  // namespace keyless::cli
