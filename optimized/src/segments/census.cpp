#include "segments/census.hpp"

#include "bits/bit_string.hpp"

namespace keyless::detail {

Stats Census::finish(const Plan& plan, Word memory_bytes, KernelSet kernels) const {
  Stats stats;
  stats.rounds = static_cast<unsigned>(plan.rounds.size());
  stats.round = static_cast<unsigned>(round + 1);
  stats.collisions = collisions;
  stats.kernels = name_of(kernels);
  stats.value_bytes = bytes_for(value_bits);
  stats.fingerprint_bytes = fingerprint_bits / 8;
  stats.reduction_bytes = reduction_bits / 8;
  stats.collision_bytes = collision_bits / 8;
  stats.offset_bytes = offset_bits / 8;
  // Pushes may take an arena into its reserve before it grows.
  stats.free_bytes = std::max<std::int64_t>(static_cast<std::int64_t>(free_bits) / 8, 0);
  stats.bookkeeping_bytes = memory_bytes - stats.value_bytes - stats.fingerprint_bytes -
                            stats.reduction_bytes - stats.collision_bytes - stats.offset_bytes -
                            stats.free_bytes;
  return stats;
}

}  // namespace keyless::detail
