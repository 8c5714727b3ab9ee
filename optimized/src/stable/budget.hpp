// The size of a StableMap. The allocator and keyless-prove use these same formulas; `Int` is
// std::uint64_t for the one and an exact integer for the other.
#pragma once

#include <vector>

#include "stable/bucket_format.hpp"

namespace keyless::detail::stable {

/// The counts that decide the size of a segment's buckets.
template <class Int>
struct Counts {
  Int keys;
  Int collisions;
  Int round_zeros;     // of I_b: the sum of the keys' array numbers
  Int offset_lengths;  // the sum of their offsets' lengths
  Int unreduced_bits;  // what fingerprints have beyond t, in buckets that found no function
};

/// The bits in the buckets of a segment. `body_start` and `record_bits` are the `Layout`'s.
template <class Int>
constexpr Int content_bits(Int buckets, const Counts<Int>& counts, Int fingerprint_bits,
                           Int body_start, Int record_bits) {
  return buckets * (body_start + Int{slots_per_bucket}) +
         (counts.keys - counts.collisions) * (fingerprint_bits + Int{1}) + counts.unreduced_bits +
         counts.keys + counts.round_zeros +              // I_b
         counts.keys + Int{2} * counts.offset_lengths +  // P_b
         counts.collisions * record_bits;
}

// Offsets are not self-bounding, as one key can move a whole run, so plan/tail_bounds.hpp does not
// cover them. The budget ASSUMES that their sums have tails no heavier than a normal distribution's
// with the means and variances below, which tests/stable/value_array_test.cpp bounds.

/// For each key. By Knuth's distribution of the runs, the mean rises to 1.464 as an array grows.
inline constexpr double mean_offset_length = 1.465;
/// For each key and each bit of the number of keys, since runs of every scale add to it.
inline constexpr double offset_length_variance = 1.5;
/// The share of offsets of length k or more is at most this, over the square root of 2^k.
inline constexpr double long_offset_share = 0.71;
inline constexpr double long_offset_variance = 0.25;

Word most_offset_lengths(Word keys, Word exponent);
Word most_long_offsets(Word keys, Word long_length, Word exponent);

/// The chance that a bucket finds no function into round `j`, when a segment has `keys` keys.
double search_failure_chance(const Plan& plan, std::size_t j, Word keys);

/// Bounds on a segment at the end of a round. They cover all earlier moments of the round too,
/// since inserts only add bits, and the reduction that follows, which works in place.
struct RoundBound {
  /// The mean of the keys whose fingerprint is taken: at most that of the pairs that share a
  /// fingerprint in some round up to the later key's. If the family acts as random functions,
  /// independent indicators dominate them.
  double expected_taken = 0;
  Word taken = 0;
  Word long_offsets = 0;
  double expected_failed_buckets = 0;
  Word failed_buckets = 0;
  Counts<Word> counts{};
  /// The buckets with these counts, or with no collision if that is more, each in whole bytes.
  Word content_bytes = 0;
  /// An arena for them and the insert that a reduction secures room for, and the arrays so far.
  Word part_bytes = 0;
};

/// The L of every tail bound of this plan: see plan/tail_bounds.hpp.
Word stable_tail_exponent(const Plan& plan);
std::vector<RoundBound> stable_round_bounds(const Plan& plan);

/// Each segment's part of the map's memory: what its fullest round takes.
Word planned_part_bytes(const Plan& plan);
/// A bound on the slots in the extra arrays of all segments together.
Word most_extra_slots(const Plan& plan);
/// A bound on the memory outside the parts: extra arrays and the engine's own objects.
Word most_bytes_beside_parts(const Plan& plan);

Word stable_budget_bits(const Plan& plan);

}  // namespace keyless::detail::stable
