// Strings with a chosen digest. On 16 bytes, each step of XXH3-128 can be undone.
#pragma once

#include <array>
#include <cstring>
#include <string>

#include "hash/digest.hpp"
#include "hash/identity.hpp"

namespace keyless::test {

/// Each step of Newton's iteration doubles the number of right bits, of which there are 3 at first.
template <class Unsigned>
constexpr Unsigned inverse_of(Unsigned odd) {
  Unsigned inverse = odd;
  for (int step = 0; step < 6; ++step) inverse *= 2 - odd * inverse;
  return inverse;
}

/// The string whose digest under `seed` has these 128 bits, the high half first.
inline std::string string_with_digest(detail::Identity digest, std::uint64_t seed) {
  using detail::Identity;
  using detail::Word;
  constexpr Word first_prime = 0x9E3779B185EBCA87;
  constexpr Word second_prime = 0xC2B2AE3D27D4EB4F;
  constexpr std::uint32_t short_prime = 0x85EBCA77;
  const auto before_avalanche = [](Word word) {
    word = (word ^ word >> 32) * inverse_of(Word{0x165667919E3779F9});
    return word ^ word >> 37;
  };
  const Identity mixed = detail::identity_of(before_avalanche(detail::high_word(digest)),
                                             before_avalanche(static_cast<Word>(digest))) *
                         inverse_of(Identity{second_prime});
  const Word high = detail::high_word(mixed);
  const Word low = (static_cast<Word>(mixed) ^ __builtin_bswap64(high)) - (Word{15} << 54);
  const Word folded = low * inverse_of(first_prime);
  // What is left of `high` is the second word, with its low half multiplied by the short prime.
  const Word sum = high - detail::high_word(Identity{folded} * first_prime);
  const std::uint32_t low_half = static_cast<std::uint32_t>(sum) * inverse_of(short_prime);
  const Word second = (sum - Word{low_half} * (short_prime - 1)) ^ (0xC202797692D63D58 + seed);
  const std::array<Word, 2> words{folded ^ second ^ (0x59973F0033362349 - seed), second};
  std::string text(sizeof words, '\0');
  std::memcpy(text.data(), words.data(), sizeof words);
  return text;
}

}  // namespace keyless::test
