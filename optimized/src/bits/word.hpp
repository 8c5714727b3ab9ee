// Bit tricks on one or two 64-bit words, free of branches.
//
// Each is a template over the word type `W`: std::uint64_t in the library, and a symbolic word in
// keyless-prove, which thereby proves the code that runs. Shift counts are words too.
#pragma once

#include <array>
#include <cstdint>

#include "bits/inline.hpp"

namespace keyless::detail {

using Word = std::uint64_t;

// The two operations that a symbolic word has to overload, beside the operators.

template <class Table>
KEYLESS_INLINE constexpr Word look_up(const Table& table, Word index) {
  return table[index];
}

KEYLESS_INLINE constexpr Word multiply_high(Word a, Word b) {
  return static_cast<Word>((static_cast<__uint128_t>(a) * b) >> 64);
}

inline constexpr Word each_byte = 0x0101010101010101;
inline constexpr Word byte_tops = 0x8080808080808080;

/// The lowest `count` bits set; count < 64.
template <class W>
KEYLESS_INLINE constexpr W bits_below(W count) {
  return (W{1} << count) - W{1};
}

/// The lowest `width` bits set; 1 <= width <= 64.
template <class W>
KEYLESS_INLINE constexpr W field_mask(W width) {
  return ~W{0} >> (W{64} - width);
}

/// The first `count` bits of `word`, as a number; count < 64.
template <class W>
KEYLESS_INLINE constexpr W top_bits(W word, W count) {
  return (word >> W{1}) >> (W{63} - count);
}

/// The 64 bits of high:low that start at bit `shift`; shift < 64.
template <class W>
KEYLESS_INLINE constexpr W window(W low, W high, W shift) {
  return (low >> shift) | ((high << W{1}) << (W{63} - shift));
}

/// Field read: `width` bits of high:low at bit `shift`; shift < 64, 1 <= width <= 64.
template <class W>
KEYLESS_INLINE constexpr W read_field(W low, W high, W shift, W width) {
  return window(low, high, shift) & field_mask(width);
}

template <class W>
struct WordPair {
  W low;
  W high;
};

/// high:low = word << shift; shift < 64.
template <class W>
KEYLESS_INLINE constexpr WordPair<W> widen(W word, W shift) {
  return {word << shift, top_bits(word, shift)};
}

/// Field write: high:low with `width` bits at bit `shift` replaced by `value`, which fits them.
template <class W>
KEYLESS_INLINE constexpr WordPair<W> write_field(W low, W high, W shift, W width, W value) {
  const WordPair<W> mask = widen(field_mask(width), shift);
  const WordPair<W> field = widen(value, shift);
  return {(low & ~mask.low) | field.low, (high & ~mask.high) | field.high};
}

/// Field insert: `word` with `value` put in at bit `shift`, and the bits from there on moved up by
/// `width`; shift < 64, width < 64, and the value fits the width.
template <class W>
KEYLESS_INLINE constexpr W insert_field(W word, W shift, W width, W value) {
  const W keep = bits_below(shift);
  return (word & keep) | (value << shift) | ((word & ~keep) << width);
}

/// Byte i of the result counts the ones in bytes 0 to i of `word`.
template <class W>
KEYLESS_INLINE constexpr W running_byte_counts(W word) {
  const W pairs = word - ((word >> W{1}) & W{0x5555555555555555});
  const W nibbles = (pairs & W{0x3333333333333333}) + ((pairs >> W{2}) & W{0x3333333333333333});
  return ((nibbles + (nibbles >> W{4})) & W{0x0f0f0f0f0f0f0f0f}) * W{each_byte};
}

template <class W>
KEYLESS_INLINE constexpr W count_ones(W word) {
  return running_byte_counts(word) >> W{56};
}

/// Rank: the ones of `word` below bit `position`; position < 64.
template <class W>
KEYLESS_INLINE constexpr W rank_of(W word, W position) {
  return count_ones(word & bits_below(position));
}

/// Entry 8 * byte + r is the position of the byte's one of rank r, or 0 if there is none.
inline constexpr auto select_in_byte = [] {
  std::array<std::uint8_t, std::size_t{256} * 8> table{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    unsigned rank = 0;
    for (std::uint8_t bit = 0; bit < 8; ++bit) {
      if (((byte >> bit) & 1) != 0) table[8 * byte + rank++] = bit;
    }
  }
  return table;
}();

/// Select: the position of the one that has `rank` ones below it; rank < count_ones(word).
template <class W>
KEYLESS_INLINE constexpr W select_one(W word, W rank) {
  const W counts = running_byte_counts(word);
  // One subtraction compares all eight counts with the rank.
  const W passed = (((rank * W{each_byte}) | W{byte_tops}) - counts) & W{byte_tops};
  const W skip = (((passed >> W{7}) * W{each_byte}) >> W{56}) << W{3};
  const W rest = rank - (((counts << W{8}) >> skip) & W{0xff});
  return skip + look_up(select_in_byte, (((word >> skip) & W{0xff}) << W{3}) | rest);
}

/// Parallel compare: the top bit of each byte of `word` that equals `byte`, and no other bit.
template <class W>
KEYLESS_INLINE constexpr W equal_bytes(W word, W byte) {
  const W difference = word ^ (byte * W{each_byte});
  return ~(((difference & ~W{byte_tops}) + ~W{byte_tops}) | difference) & W{byte_tops};
}

/// The bits of `word` under `mask`, packed together; the mask has at most three ones.
template <class W>
KEYLESS_INLINE constexpr W extract_three(W word, W mask) {
  const W rest = mask & (mask - W{1});
  const W third = rest & (rest - W{1});
  const auto any = [](W bits) { return (bits | (W{0} - bits)) >> W{63}; };
  return any(word & (mask ^ rest)) | (any(word & (rest ^ third)) << W{1}) |
         (any(word & third) << W{2});
}

}  // namespace keyless::detail
