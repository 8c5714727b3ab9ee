// The appendix's tree of bit vectors. Bit i of the lowest level says that slot i is taken, and bit
// i of a higher level that word i below it is full:
//
//   level 1   0        1        0
//   level 0   11010010 11111111 11100100      (with words of 8 bits)
//
// The next free slot is one climb and one descent away, however long the run before it.
#pragma once

#include <array>

#include "bits/bit_string.hpp"
#include "bits/kernels.hpp"

namespace keyless::detail::stable {

class FreeSlots {
 public:
  static constexpr Word branching = 64;
  static constexpr std::size_t max_levels = 7;  // 64^7 > 2^40

  /// A level always has a bit to spare, so that a search may start just past its last slot.
  static constexpr Word words_for(Word bits) { return bits / branching + 1; }

  static constexpr Word storage_bytes(Word slots) {
    Word words = 1;
    for (Word level = words_for(slots); level > 1; level = words_for(level)) words += level;
    return sizeof(Word) * words;
  }

  FreeSlots() = default;
  /// All free, in `storage_bytes(slots)` zeroed bytes that outlive the tree.
  FreeSlots(std::uint8_t* storage, Word slots) : storage_(storage), slots_(slots) {}

  /// The first free slot at or after `from`, going round at the end. There must be one.
  [[nodiscard]] KEYLESS_INLINE Word next(Word from) const {
    const Word slot = next_or_end(from);
    return slot < slots_ ? slot : next_or_end(0);
  }

  KEYLESS_INLINE void take(Word slot) {
    std::uint8_t* level = storage_;
    for (Word bits = slots_;; bits = words_for(bits), slot /= branching) {
      const Word word = word_at(level, slot / branching) | Word{1} << slot % branching;
      store(level + sizeof(Word) * (slot / branching), word);
      if (word != ~Word{0}) return;  // at the top at the latest, because of the spare bit
      level += sizeof(Word) * words_for(bits);
    }
  }

  /// The lowest level.
  [[nodiscard]] const std::uint8_t* taken_bits() const { return storage_; }

 private:
  KEYLESS_INLINE static Word word_at(const std::uint8_t* level, Word index) {
    return load(level + sizeof(Word) * index);
  }

  /// The last word of a level is never full, so the climb ends, at worst on the way to `slots_`.
  [[nodiscard]] KEYLESS_INLINE Word next_or_end(Word position) const {
    std::array<const std::uint8_t*, max_levels> below;
    std::size_t height = 0;
    const std::uint8_t* level = storage_;
    for (Word bits = slots_;; bits = words_for(bits)) {
      const Word free = ~word_at(level, position / branching) >> position % branching;
      if (free != 0) {
        position += lowest_one(free);
        break;
      }
      position = position / branching + 1;
      below[height++] = level;
      level += sizeof(Word) * words_for(bits);
    }
    while (height > 0) {
      position = branching * position + lowest_one(~word_at(below[--height], position));
    }
    return position;
  }

  std::uint8_t* storage_ = nullptr;
  Word slots_ = 0;
};

}  // namespace keyless::detail::stable
