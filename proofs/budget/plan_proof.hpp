// The obligations that together say: a map with this plan never owns more than this budget, except
// with probability 2^-failure_bits over the hashes of its keys.
#pragma once

#include <memory>

#include "core/obligation.hpp"
#include "plan/plan.hpp"

namespace keyless::proofs {

class Argument;

struct RoundProof {
  std::uint64_t collisions = 0;  // the bound for all segments together, at the round's end
  std::uint64_t bits = 0;        // the memory that the whole map needs for this round
  Obligations obligations;
};

struct PlanProof {
  std::vector<RoundProof> rounds;
  Obligations obligations;  // those that belong to no single round
};

/// The plan is valid. The obligations' names are relative to the plan.
PlanProof proof_of(const detail::Plan& plan, std::uint64_t budget_bits);
/// The same from an argument whose witnesses need not be the planner's.
PlanProof proof_of(const detail::Plan& plan, std::uint64_t budget_bits,
                   std::unique_ptr<Argument> argument);

/// What the proofs of all plans rest on.
Obligations budget_lemmas();

}  // namespace keyless::proofs
