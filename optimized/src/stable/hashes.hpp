// The hash functions of one StableMap, which lead from a key to its bucket and its value.
#pragma once

#include "stable/operations.hpp"
#include "stable/probe_hash.hpp"

namespace keyless::detail::stable {

/// h_bucket, h_1 and h_val, and the width of the slots that they lead to.
struct Hashes {
  Locator locator;
  ProbeHash probe;
  Word value_bits;

  Hashes(const Plan& plan, Word seed)
      : locator(plan, seed), probe(seed), value_bits(plan.shape.value_bits) {}

  template <class KeyView>
  [[nodiscard]] KEYLESS_INLINE HashedKey of(KeyView key) const {
    const Location location = locator.locate(key);
    return {location, probe(location)};
  }
};

}  // namespace keyless::detail::stable
