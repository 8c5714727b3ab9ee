#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

namespace keyless {

namespace detail {
class LabelTable;
struct Access;
}  // namespace detail

/// The distinct texts that a map's values stand for, numbered from 0 in the order in which they
/// were added. Each is stored once, however many keys have it.
class Labels {
 public:
  Labels() noexcept;
  Labels(const Labels& other);
  Labels& operator=(const Labels& other);
  Labels(Labels&&) noexcept;
  Labels& operator=(Labels&&) noexcept;
  ~Labels();

  /// The number of a text, which is added if it is new. Throws `CapacityError` beyond 2^30 labels,
  /// or 4 GiB of text, and `ArgumentError` for the labels of a read-only map; a copy takes more.
  std::uint64_t add(std::string_view text);
  /// Undoes `add` when the insert that it was for has failed: forgets all labels but the first
  /// `count`. Those that a map had at its last insert or update stay, since it may be using them.
  void keep_first(std::uint64_t count);

  /// The text is valid until the labels change. Throws `ArgumentError` if there is no such label.
  [[nodiscard]] std::string_view operator[](std::uint64_t number) const;
  [[nodiscard]] std::uint64_t size() const;
  /// What the labels take in a file, and in the memory of a map that was just loaded.
  [[nodiscard]] std::uint64_t saved_bytes() const;

 private:
  std::unique_ptr<detail::LabelTable> table_;  // null while there are none
  friend struct detail::Access;
};

}  // namespace keyless
