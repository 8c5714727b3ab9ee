// The lists of all that there is to prove.
#pragma once

#include "core/obligation.hpp"
#include "plan/plan.hpp"

namespace keyless::proofs {

/// Those of the paper, the kernels and the lemmas, which hold whatever the plan.
Obligations general_obligations();

/// Those of a valid plan of any engine, at its own budget. Their names are relative to the plan.
Obligations obligations_of(const detail::Plan& plan);

}  // namespace keyless::proofs
