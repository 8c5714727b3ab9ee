// From a key to its place. An integer key's hash x is read as a fraction of 1:
//
//   x * segments  =  segment + f          f * buckets  =  bucket + remainder
//
// The remainder is a fraction too. A fingerprint is a prefix of it, and its first `remainder_bits`
// tell apart all the keys of a bucket, so they are what the collision set stores.
#pragma once

#include <algorithm>
#include <bit>
#include <compare>
#include <string_view>

#include "hash/digest.hpp"
#include "hash/mixer.hpp"
#include "plan/plan.hpp"

namespace keyless::detail {

/// Equal locations mean the same key: always for integers, and almost surely for strings.
struct Location {
  std::uint32_t segment = 0;
  std::uint32_t bucket = 0;
  Word remainder = 0;  // at the top of the word, with zeros after `remainder_bits`
  Word tail = 0;       // the bits of a remainder beyond 64; only huge maps of strings have any

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the 0 in the generated code
  friend constexpr auto operator<=>(const Location&, const Location&) = default;
};

/// The shortest remainder: one byte, so that every collision has a tag.
inline constexpr unsigned min_remainder_bits = 8;

/// The bits of a key's identity that its bucket does not imply, tail included.
inline unsigned remainder_bits(const Plan& plan) {
  const Word all_buckets = Word{plan.segments} * plan.buckets;
  const auto implied = static_cast<unsigned>(std::bit_width(all_buckets)) - 1;
  return std::max(identity_bits(plan.shape), implied + min_remainder_bits) - implied;
}

template <class W>
struct Scaled {
  W whole;
  W fraction;
};

/// `fraction` / 2^64 times `count`.
template <class W>
KEYLESS_INLINE constexpr Scaled<W> scale(W fraction, W count) {
  return {multiply_high(fraction, count), fraction * count};
}

class Locator {
 public:
  Locator(const Plan& plan, Word seed)
      : mixer_(Mixer<Word>::of(plan.shape.key_bits, random_word(seed, 0), random_word(seed, 1))),
        seed_(seed),
        segments_(plan.segments),
        buckets_(plan.buckets),
        remainder_mask_(~Word{0} << (64 - std::min(remainder_bits(plan), 64U))),
        tail_mask_(bits_below<Word>(std::max(remainder_bits(plan), 64U) - 64)) {}

  [[nodiscard]] KEYLESS_INLINE Location locate(std::uint64_t key) const {
    return place(mixer_.mix(key));
  }

  /// The digest's high half picks the bucket, and its low half is the remainder.
  [[nodiscard]] KEYLESS_INLINE Location locate(std::string_view key) const {
    const Digest digest = digest_of(key, seed_);
    Location location = place(digest.high);
    location.remainder = digest.low & remainder_mask_;
    location.tail = digest.high & tail_mask_;
    return location;
  }

  /// Whether the remainder and the tail have no bit beyond those that `locate` gives.
  [[nodiscard]] bool has_widths_of(const Location& key) const {
    return (key.remainder & ~remainder_mask_) == 0 && (key.tail & ~tail_mask_) == 0;
  }

  [[nodiscard]] const Mixer<Word>& mixer() const { return mixer_; }

 private:
  [[nodiscard]] KEYLESS_INLINE Location place(Word hash) const {
    const Scaled<Word> segment = scale(hash, segments_);
    const Scaled<Word> bucket = scale(segment.fraction, buckets_);
    return {static_cast<std::uint32_t>(segment.whole), static_cast<std::uint32_t>(bucket.whole),
            bucket.fraction & remainder_mask_, 0};
  }

  Mixer<Word> mixer_;
  Word seed_;
  Word segments_;
  Word buckets_;
  Word remainder_mask_;
  Word tail_mask_;
};

}  // namespace keyless::detail
