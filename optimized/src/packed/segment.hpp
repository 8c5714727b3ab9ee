// A segment is one run of Algorithm 1 on a share of the keys, with its own arena and round.
#pragma once

#include "packed/bucket.hpp"
#include "segments/spill.hpp"

namespace keyless::detail {

/// The fields that inserts write lie in the middle, so that threads that fill neighbouring segments
/// do not share their cache lines.
struct Segment {
  Layout layout;
  Word back_bytes_per_key = 0;  // what a key adds to the mean bucket's entries, times 2^32
  Word round_end = 0;
  Word size = 0;       // slots in use: entries, collisions and spilled keys
  Word used_bits = 0;  // of the arena; not counted in a read-only one
  Arena arena;
  std::size_t round = 0;
  Spill spill;

  Segment(const Plan& plan, std::size_t current_round, Arena buckets)
      : layout(plan, current_round), arena(std::move(buckets)) {
    enter_round(plan, current_round);
  }

  void enter_round(const Plan& plan, std::size_t next_round) {
    round = next_round;
    round_end = plan.round_end(round);
    layout = Layout(plan, round);
    back_bytes_per_key = (layout.entry_bits << 32) / 8 / plan.buckets;
  }

  template <class K = PortableKernels>
  [[nodiscard]] KEYLESS_INLINE Bucket<K> bucket(Word index) const {
    return {arena.bucket(index), layout};
  }

  /// What `used_bits` keeps track of.
  [[nodiscard]] Word count_used_bits() const {
    Word bits = 0;
    for (Word b = 0; b < arena.buckets(); ++b) bits += bucket(b).size().bits();
    return bits;
  }

  template <class K = PortableKernels>
  [[nodiscard]] PackedSizer<K> sizer() const {
    return PackedSizer<K>(layout);
  }
};

}  // namespace keyless::detail
