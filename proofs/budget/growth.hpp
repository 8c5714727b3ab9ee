// The obligations that together say: from `least_promised_keys` keys on, a growing map that only
// inserts keeps the promise of growing/budget.hpp at every size.
#pragma once

#include "core/obligation.hpp"
#include "plan/plan.hpp"

namespace keyless::proofs {

/// A smaller map has too few keys to share the cost of the engine's own objects.
inline constexpr std::uint64_t least_promised_keys = 100'000;

/// The sizes at which the map has segments of one depth and one number of buckets.
struct StageProof {
  std::uint64_t first_keys = 0;
  std::uint64_t last_keys = 0;
  std::uint64_t all_buckets = 0;  // if all its segments were such
  unsigned fingerprint_bits = 0;
  Obligations obligations;
};

struct GrowthProof {
  std::vector<StageProof> stages;
  Obligations obligations;  // those that belong to no single stage
};

/// The plan is valid, and is that of an empty growing map. The obligations' names are relative to
/// it.
GrowthProof growth_proof_of(const detail::Plan& plan);

/// Those of its obligations which say that the map owns at most its `budget_bits` at its ceiling.
Obligations ceiling_obligations(const detail::Plan& plan);

/// What the stages' proofs need of the logarithm, to add up to the promise.
Obligations growth_lemmas();

}  // namespace keyless::proofs
