#include "budget/plan_proof.hpp"

#include "budget/packed.hpp"

namespace keyless::proofs {

PlanProof proof_of(const detail::Plan& plan, std::uint64_t budget_bits) {
  return packed_proof(plan, budget_bits);
}

Obligations budget_lemmas() { return packed_lemmas(); }

}  // namespace keyless::proofs
