#include "cli/obligations.hpp"

#include "budget/growth.hpp"
#include "budget/plan_proof.hpp"
#include "catalog.hpp"
#include "kernels/kernels.hpp"
#include "paper/paper.hpp"

namespace keyless::proofs {
namespace {

/// Those of the rounds or stages, and then the rest.
template <class Parts>
Obligations flattened(const Parts& parts, const Obligations& rest) {
  Obligations all;
  for (const auto& part : parts)
    all.insert(all.end(), part.obligations.begin(), part.obligations.end());
  all.insert(all.end(), rest.begin(), rest.end());
  return all;
}

}  // namespace

Obligations general_obligations() {
  Obligations all;
  for (const Obligations& group :
       {schedule_obligations(), space_obligations(), bucketing_obligations(),
        lower_bound_obligations(), field_obligations(), counting_obligations(), trie_obligations(),
        memory_obligations(), instruction_obligations(), query_obligations(), hash_obligations(),
        lead_obligations(), budget_lemmas(), growth_lemmas()}) {
    all.insert(all.end(), group.begin(), group.end());
  }
  return all;
}

Obligations obligations_of(const detail::Plan& plan) {
  if (plan.shape.engine == EngineKind::growing) {
    const GrowthProof proof = growth_proof_of(plan);
    return flattened(proof.stages, proof.obligations);
  }
  const PlanProof proof = proof_of(plan, detail::budget_bits(plan));
  return flattened(proof.rounds, proof.obligations);
}

}  // namespace keyless::proofs
