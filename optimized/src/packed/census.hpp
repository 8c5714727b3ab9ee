#pragma once

#include <keyless/stats.hpp>

#include "packed/segment.hpp"

namespace keyless::detail {

/// Adds up where the bits of segments go.
class Census {
 public:
  void add(const Segment& segment);
  /// What is not in buckets, free or spilled is bookkeeping.
  [[nodiscard]] Stats finish(const Plan& plan, Word memory_bytes, KernelSet kernels) const;

 private:
  std::size_t round_ = 0;
  Word collisions_ = 0;
  Word value_bits_ = 0;
  Word fingerprint_bits_ = 0;
  Word reduction_bits_ = 0;
  Word collision_bits_ = 0;
  Word free_bits_ = 0;
};

}  // namespace keyless::detail
