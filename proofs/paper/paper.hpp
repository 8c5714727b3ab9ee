// The inequalities of "Tight Bounds and Phase Transitions for Incremental and Dynamic Retrieval"
// (arXiv 2410.10002), for all parameters and with explicit constants in place of O().
//
// Statements write a_j for log^(j) n, r for log(n) / v, and l for the last j with a_j >= r. So
// t_j = 2 a_(j+1) for j <= l, and t_(l+1) = 2 log r. The paper assumes r >= 1024. A sum over the
// rounds is proved by induction: an obligation holds the first round and the step.
//
// An obligation whose name ends in "-as-printed" proves that a printed step is false.
#pragma once

#include "core/obligation.hpp"

namespace keyless::proofs {

Obligations schedule_obligations();     // Algorithm 1's n_j and t_j, and where they are valid
Obligations space_obligations();        // section 2.1
Obligations bucketing_obligations();    // sections 2.2 and 2.3
Obligations lower_bound_obligations();  // sections 3 and 4

}  // namespace keyless::proofs
