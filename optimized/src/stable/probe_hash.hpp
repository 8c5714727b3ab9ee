// The hash that says where in a value array a key starts to look for a free slot.
#pragma once

#include <array>

#include "hash/locator.hpp"

namespace keyless::detail::stable {

/// h_val: a polynomial of degree 4 modulo a prime, which is 5-wise independent when its
/// coefficients are random. The seed gives them.
class ProbeHash {
 public:
  static constexpr Word prime_bits = 61;
  static constexpr Word prime = bits_below(prime_bits);
  using Coefficients = std::array<Word, 5>;  // the highest first; each below the prime

  explicit ProbeHash(const Coefficients& coefficients) : coefficients_(coefficients) {}
  explicit ProbeHash(Word seed) : coefficients_() {
    Word index = 2;  // after the locator's words
    for (Word& coefficient : coefficients_) coefficient = random_word(seed, index++) % prime;
  }

  /// The polynomial at x; x <= prime.
  [[nodiscard]] KEYLESS_INLINE Word evaluate(Word x) const {
    Word sum = coefficients_[0];
    sum = multiply(sum, x) + coefficients_[1];
    sum = multiply(sum, x) + coefficients_[2];
    sum = multiply(sum, x) + coefficients_[3];
    sum = fold(fold(multiply(fold(sum), x)) + coefficients_[4]);
    return sum >= prime ? sum - prime : sum;
  }

  /// A key's hash, as a fraction of 2^64. The argument is up to 60 bits of its identity, which no
  /// reduction changes. Two keys that share them merely start probing at the same slot.
  [[nodiscard]] KEYLESS_INLINE Word operator()(const Location& key) const {
    return evaluate((key.remainder >> 4) + key.bucket) << (64 - prime_bits);
  }

 private:
  /// Congruent to the argument, and at most prime + 7.
  KEYLESS_INLINE static Word fold(Word sum) { return (sum & prime) + (sum >> prime_bits); }

  /// Congruent to the product, and at most a + prime. So three steps stay below 7 * 2^61.
  KEYLESS_INLINE static Word multiply(Word a, Word x) {
    const Word scaled = x << (64 - prime_bits);
    return multiply_high(a, scaled) + (a * scaled >> (64 - prime_bits));
  }

  Coefficients coefficients_;
};

}  // namespace keyless::detail::stable
