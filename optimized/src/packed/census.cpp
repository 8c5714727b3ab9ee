#include "packed/census.hpp"

namespace keyless::detail {

void Census::add(const Segment& segment) {
  const Layout& layout = segment.layout;
  round_ = std::max(round_, segment.round);
  collisions_ += segment.spill.size();
  value_bits_ += segment.size * layout.value_bits;
  collision_bits_ += segment.spill.size() * (8 * spill_node_bytes - layout.value_bits);
  free_bits_ += 8 * segment.arena.content_bytes();
  for (Word b = 0; b < segment.arena.buckets(); ++b) {
    const PlainBucket bucket = segment.bucket(b);
    const Word entries = bucket.entries();
    collisions_ += bucket.collisions();
    fingerprint_bits_ += slots_per_bucket + entries * (layout.fingerprint_bits + 1);
    reduction_bits_ += bucket.trie_bits() - entries - 1;
    collision_bits_ += bucket.collisions() * (tag_bits + layout.middle_bits + layout.tail_bits);
    free_bits_ -= 8 * bucket.size().bytes();
  }
}

Stats Census::finish(const Plan& plan, Word memory_bytes, KernelSet kernels) const {
  Stats stats;
  stats.rounds = static_cast<unsigned>(plan.rounds.size());
  stats.round = static_cast<unsigned>(round_ + 1);
  stats.collisions = collisions_;
  stats.kernels = name_of(kernels);
  stats.value_bytes = bytes_for(value_bits_);
  stats.fingerprint_bytes = fingerprint_bits_ / 8;
  stats.reduction_bytes = reduction_bits_ / 8;
  stats.collision_bytes = collision_bits_ / 8;
  // Pushes may take an arena into its reserve before it grows.
  stats.free_bytes = std::max<std::int64_t>(static_cast<std::int64_t>(free_bits_) / 8, 0);
  stats.bookkeeping_bytes = memory_bytes - stats.value_bytes - stats.fingerprint_bytes -
                            stats.reduction_bytes - stats.collision_bytes - stats.free_bytes;
  return stats;
}

}  // namespace keyless::detail
