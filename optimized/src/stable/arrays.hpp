// The value arrays of a segment, and where they lie in its part of the map's memory:
//
//   round 1   | buckets                    | tree 1 | array 1                          |
//   round 2   | buckets       | tree 2 | array 2    | array 1                          |
//
// A round's array is allocated when the round starts, in the space that its reduction has freed.
// A segment that gets more than its share of the keys adds extra arrays, each with memory of its
// own. They count as further rounds in I_b, but bring no reduction.
#pragma once

#include "plan/plan.hpp"
#include "stable/value_array.hpp"

namespace keyless::detail::stable {

/// A segment's share of the capacity, rounded up.
inline Word share_of(const Plan& plan) {
  return (plan.shape.capacity + plan.segments - 1) / plan.segments;
}

/// At most half the standard deviation of a segment's keys, or 1. Each further array doubles the
/// extra slots.
inline Word first_extra_slots(const Plan& plan) {
  return Word{1} << std::bit_width(share_of(plan) / 8) / 2;
}

/// The slots of the first `arrays` arrays. They reach the capacity, and never pass it.
inline Word slots_before(const Plan& plan, std::size_t arrays) {
  const std::size_t rounds = plan.rounds.size();
  if (arrays == 0) return 0;
  if (arrays < rounds) return plan.round_end(arrays - 1);
  if (arrays == rounds) return share_of(plan);
  return std::min(share_of(plan) + (first_extra_slots(plan) << (arrays - rounds - 1)),
                  plan.shape.capacity);
}

inline Word array_slots(const Plan& plan, std::size_t array) {
  return slots_before(plan, array + 1) - slots_before(plan, array);
}

/// How many arrays a segment of this size has; size <= capacity. All but the last are full.
inline std::size_t arrays_for(const Plan& plan, Word size) {
  std::size_t arrays = 1;
  while (slots_before(plan, arrays) < size) ++arrays;
  return arrays;
}

inline std::size_t round_with(const Plan& plan, std::size_t arrays) {
  return std::min(arrays, plan.rounds.size()) - 1;
}

/// What the arrays take of a segment's part in `round`: the distance of that round's from the end.
inline Word arrays_bytes(const Plan& plan, std::size_t round) {
  Word bytes = FreeSlots::storage_bytes(array_slots(plan, round));
  for (std::size_t j = 0; j <= round; ++j) {
    bytes += ValueArray::values_bytes(array_slots(plan, j), plan.shape.value_bits);
  }
  return bytes;
}

}  // namespace keyless::detail::stable
