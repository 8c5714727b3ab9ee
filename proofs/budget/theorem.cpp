#include "budget/theorem.hpp"

#include "budget/growth.hpp"
#include "plan/tail_bounds.hpp"

namespace keyless::proofs {

std::string space_theorem() {
  return R"(Theorem. Take a plan whose obligations are all proved, and a map that is built with it. The map
never owns more than budget_bits, except with probability 2^-)" +
         std::to_string(detail::failure_bits) + R"( over its hashes. For a
DynamicMap, that is the probability for each set of keys that it passes through.

It assumes:
  1. Distinct keys. No present key is inserted again.
  2. Ideal hashes. The hashes of distinct keys are independent and uniform.
  3. Textbook inequalities: Bonferroni's, Bernstein's, McDiarmid's, McDiarmid and Reed's,
     Chernoff's with the Poisson approximation, and the series of exp and ln.
  4. That the engines lay out their data as their size formulas say. This is tested.
  5. For a StableMap, that its reducing functions act like independent random functions.
  6. For a StableMap, that its offsets have the means and normal tails of stable/budget.hpp,
     and that long ones fall on buckets independently. The means and variances are tested.
  7. That Z3 and the compiler are right.

It leaves out the stack, the allocator's own headers, and scratch memory while a map is built,
loaded, saved or moved to a new plan. shrink, reserve and widen give a map a new plan, and
nothing is proved of it from then on unless that plan's obligations are proved too.
)";
}

std::string growth_theorem() {
  return R"(Theorem of growth. Take a GrowingMap whose obligations are all proved, and that never erases.
At every size n from )" +
         std::to_string(least_promised_keys) +
         R"( on, it owns at most log2(ceiling / n) + 8.5 bits a key above the
values, or 11 if that is more, and one more for each check bit beyond two. That holds between
calls, for all n together, except with probability 2^-)" +
         std::to_string(detail::failure_bits) + R"(. At its ceiling it also owns at most
budget_bits, except with probability 2^-)" +
         std::to_string(detail::failure_bits - 1) +
         R"(. It assumes 1 to 4 and 7 of the theorem above,
Freedman's inequality, and that an arena is resized before it is full. Nothing is proved of
the memory during a split, which holds one more segment.
)";
}

}  // namespace keyless::proofs
