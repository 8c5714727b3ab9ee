// The seeded bijection that turns an integer key into its hash. Templates as in bits/word.hpp.
#pragma once

#include "bits/word.hpp"

namespace keyless::detail {

// Odd, so that multiplying by them is a bijection on words of every width. They are the multipliers
// of SplitMix64's finaliser.
inline constexpr Word first_multiplier = 0xbf58476d1ce4e5b9;
inline constexpr Word second_multiplier = 0x94d049bb133111eb;
static_assert(first_multiplier % 2 == 1 && second_multiplier % 2 == 1);

/// A key of `width` bits is mixed in the top `width` bits of a word, where products wrap by
/// themselves. The other bits stay zero.
template <class W>
struct Mixer {
  W unused;  // 64 - width
  W mask;    // the top `width` bits
  W half;    // width / 2, rounded up
  W first_salt;
  W second_salt;

  KEYLESS_INLINE static constexpr Mixer of(W width, W first_salt, W second_salt) {
    const W unused = W{64} - width;
    const W mask = ~W{0} << unused;
    return {unused, mask, (width + W{1}) >> W{1}, first_salt & mask, second_salt & mask};
  }

  /// Xors the upper half into the lower. Its own inverse.
  [[nodiscard]] KEYLESS_INLINE constexpr W fold(W x) const { return x ^ ((x >> half) & mask); }

  /// Every step is a bijection. The result's upper bits are the well-mixed ones.
  [[nodiscard]] KEYLESS_INLINE constexpr W mix(W key) const {
    const W salted = (key << unused) ^ first_salt;
    const W once = fold(salted) * W{first_multiplier};
    const W twice = (fold(once) ^ second_salt) * W{second_multiplier};
    return fold(twice) * W{first_multiplier};
  }
};

/// Word `index` of the pseudo-random sequence of `seed`.
constexpr Word random_word(Word seed, Word index) {
  constexpr Word golden_ratio = 0x9e3779b97f4a7c15;
  constexpr auto mixer = Mixer<Word>::of(64, 0, 0);
  return mixer.fold(mixer.mix(seed + (index + 1) * golden_ratio));
}

}  // namespace keyless::detail
