// The counts from which every engine makes its `stats()`.
#pragma once

#include <keyless/stats.hpp>

#include "bits/kernel_set.hpp"
#include "bits/word.hpp"
#include "plan/plan.hpp"

namespace keyless::detail {

/// Adds up where the bits of segments go.
struct Census {
  std::size_t round = 0;  // the furthest, from 0
  Word collisions = 0;
  Word value_bits = 0;
  Word fingerprint_bits = 0;
  Word reduction_bits = 0;
  Word collision_bits = 0;
  Word offset_bits = 0;
  Word free_bits = 0;

  /// What has not been counted is bookkeeping.
  [[nodiscard]] Stats finish(const Plan& plan, Word memory_bytes, KernelSet kernels) const;
};

}  // namespace keyless::detail
