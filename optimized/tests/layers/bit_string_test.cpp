// Each function against a vector<bool>, at every alignment and over several chunks.
#include "bits/bit_string.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "hash/mixer.hpp"

namespace keyless::detail {
namespace {

/// A random bit string with exactly the promised margins, and the same bits plainly.
class BitTwins {
 public:
  explicit BitTwins(Word bits) : memory_(bytes_for(bits) + 2 * bit_string_margin) {
    for (Word i = 0; i < memory_.size(); ++i) memory_[i] = random_word(bits, i) & 0xff;
    plain_ = unpacked();
  }

  std::uint8_t* bits() { return memory_.data() + bit_string_margin; }
  auto plain(Word position) {
    return plain_.begin() + static_cast<std::ptrdiff_t>(8 * bit_string_margin + position);
  }
  void set_plain(Word position, Word width, Word value) {
    for (Word i = 0; i < width; ++i) *plain(position + i) = static_cast<char>((value >> i) & 1);
  }
  [[nodiscard]] bool agree() const { return plain_ == unpacked(); }

 private:
  [[nodiscard]] std::vector<char> unpacked() const {
    std::vector<char> bits(8 * memory_.size());
    for (Word i = 0; i < bits.size(); ++i)
      bits[i] = static_cast<char>((memory_[i / 8] >> i % 8) & 1);
    return bits;
  }

  std::vector<std::uint8_t> memory_;
  std::vector<char> plain_;
};

TEST(BitString, StoresAndLoadsEveryWidth) {
  for (Word position = 0; position < 16; ++position) {
    for (Word width = 0; width <= 64; ++width) {
      BitTwins twins(position + width);
      const Word value = width == 0 ? 0 : random_word(position, width) >> (64 - width);
      store_field(twins.bits(), position, width, value);
      twins.set_plain(position, width, value);
      ASSERT_TRUE(twins.agree()) << position << " " << width;
      ASSERT_EQ(load_field(twins.bits(), position, width), value);
    }
  }
}

TEST(BitString, MovesOnlyTheRangeItIsGiven) {
  for (Word low = 0; low < 8; ++low) {
    for (const Word distance : {1, 7, 8, 9, 41, 108, 176}) {
      for (Word length = 0; length < 530; ++length) {
        const Word high = low + distance;
        BitTwins twins(high + length);
        move_bits_down(twins.bits(), high, high + length, distance);
        std::copy(twins.plain(high), twins.plain(high + length), twins.plain(low));
        ASSERT_TRUE(twins.agree()) << "down " << low << " " << distance << " " << length;
        move_bits_up(twins.bits(), low, low + length, distance);
        std::copy_backward(twins.plain(low), twins.plain(low + length), twins.plain(high + length));
        ASSERT_TRUE(twins.agree()) << "up " << low << " " << distance << " " << length;
      }
    }
  }
}

TEST(BitString, InsertsAFieldBeforeShortAndLongTails) {
  for (Word position = 0; position < 8; ++position) {
    for (Word width = 1; width <= peek_bits; ++width) {
      for (Word end = position; end < 72; ++end) {
        BitTwins twins(end + width);
        const Word value = random_word(end, width) & bits_below(width);
        insert_short_field(twins.bits(), position, end, width, value);
        std::copy_backward(twins.plain(position), twins.plain(end), twins.plain(end + width));
        twins.set_plain(position, width, value);
        ASSERT_TRUE(twins.agree()) << position << " " << width << " " << end;
      }
    }
  }
}

}  // namespace
}  // namespace keyless::detail
