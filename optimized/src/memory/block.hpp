// The raw memory in which a map keeps its segments.
#pragma once

#include <cstdint>
#include <span>

namespace keyless::detail {

/// Zeroed memory. A large block comes straight from the kernel, on huge pages where it allows them.
class Block {
 public:
  Block() = default;
  /// Throws `std::bad_alloc`.
  explicit Block(std::uint64_t bytes);
  Block(Block&& other) noexcept;
  Block& operator=(Block&& other) noexcept;
  ~Block();

  /// The size of a block that was asked for `bytes`: large ones are whole pages of 4 KiB.
  static constexpr std::uint64_t size_for(std::uint64_t bytes) {
    return bytes < large_bytes ? bytes : (bytes + page_bytes - 1) / page_bytes * page_bytes;
  }

  [[nodiscard]] std::uint8_t* data() const { return bytes_.data(); }
  [[nodiscard]] std::uint64_t size() const { return bytes_.size(); }

  /// Makes the block `bytes` long, which is no less than it is, and keeps its contents. It may
  /// move, but a large one takes its pages along instead of copying them. Throws `std::bad_alloc`.
  void grow(std::uint64_t bytes);

  /// Gives the whole pages inside `part` of a block back to the kernel. Returns their size.
  static std::uint64_t discard(std::span<std::uint8_t> part);

  static constexpr std::uint64_t page_bytes = 4096;
  static constexpr std::uint64_t large_bytes = std::uint64_t{1} << 21;  // one huge page

 private:
  std::span<std::uint8_t> bytes_;
};

}  // namespace keyless::detail
