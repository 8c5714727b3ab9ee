// The budget of IncrementalMap and DynamicMap.
#pragma once

#include "budget/plan_proof.hpp"

namespace keyless::proofs {

PlanProof packed_proof(const detail::Plan& plan, std::uint64_t budget_bits);
Obligations packed_lemmas();

}  // namespace keyless::proofs
