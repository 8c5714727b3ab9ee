// Reads and writes one value of a StableMap, of any width, where it lies.
#pragma once

#include <cstddef>
#include <span>

#include "bits/bit_string.hpp"

namespace keyless::detail::stable {

/// Where a value lies, or nowhere. Slots are packed, so only a width of whole bytes starts at one.
struct ValueSlot {
  std::uint8_t* bits = nullptr;
  Word position = 0;

  explicit operator bool() const { return bits != nullptr; }
  [[nodiscard]] KEYLESS_INLINE std::uint8_t* address() const { return bits + position / 8; }

  /// width <= 64.
  [[nodiscard]] KEYLESS_INLINE Word read(Word width) const {
    return load_field(bits, position, width);
  }
  KEYLESS_INLINE void write(Word width, Word value) const {
    store_field(bits, position, width, value);
  }

  // A value of any width is `bytes_for(width)` bytes, the least significant first.

  void read(Word width, std::span<std::byte> out) const {
    if (width % 8 == 0) {
      std::memcpy(out.data(), address(), out.size());
      return;
    }
    for (Word done = 0; done < width; done += 64) {
      const Word piece = std::min<Word>(width - done, 64);
      const Word word = load_field(bits, position + done, piece);
      std::memcpy(out.data() + done / 8, &word, bytes_for(piece));
    }
  }

  void write(Word width, std::span<const std::byte> value) const {
    if (width % 8 == 0) {
      std::memmove(address(), value.data(), value.size());  // it may be this slot's own view
      return;
    }
    for (Word done = 0; done < width; done += 64) {
      const Word piece = std::min<Word>(width - done, 64);
      Word word = 0;
      std::memcpy(&word, value.data() + done / 8, bytes_for(piece));
      store_field(bits, position + done, piece, word);
    }
  }
};

}  // namespace keyless::detail::stable
