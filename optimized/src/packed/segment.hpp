// A segment is one run of Algorithm 1 on a share of the keys, with its own arena and round.
#pragma once

#include "packed/bucket.hpp"
#include "segments/spill.hpp"

namespace keyless::detail {

/// Aligned so that threads that fill different segments share no cache line.
struct alignas(64) Segment {
  Layout layout;
  Word size = 0;         // slots in use: entries, collisions and spilled keys
  Word entry_pitch = 0;  // the expected bytes of entries in one slot, for each key, times 2^32
  Arena arena;
  std::size_t round = 0;
  Word round_end = 0;
  Spill spill;

  Segment(const Plan& plan, std::size_t current_round, Arena buckets)
      : layout(plan, current_round), arena(std::move(buckets)) {
    enter_round(plan, current_round);
  }

  void enter_round(const Plan& plan, std::size_t next_round) {
    round = next_round;
    round_end = plan.round_end(round);
    layout = Layout(plan, round);
    entry_pitch = (layout.entry_bits << 32) / (8 * slots_per_bucket * plan.buckets);
  }

  template <class K = PortableKernels>
  [[nodiscard]] KEYLESS_INLINE Bucket<K> bucket(Word index) const {
    return {arena.bucket(index), layout};
  }

  /// A guess at where the entries of `slot` lie, so that they can be fetched along with the header.
  template <class K>
  [[nodiscard]] KEYLESS_INLINE const std::uint8_t* guess_entries(const Bucket<K>& in,
                                                                 Word slot) const {
    const Word span = in.end_bit() / 8;
    return in.data() + span - std::min((slot * size * entry_pitch) >> 32, span);
  }

  [[nodiscard]] PackedSizer sizer() const { return PackedSizer(layout); }
};

}  // namespace keyless::detail
