// The symbols that the paper's claims share.
#pragma once

#include "core/obligation.hpp"
#include "paper/logarithm.hpp"

namespace keyless::proofs {

/// Any n > 0 and v >= 1.
struct Setting {
  explicit Setting(Claim& stated)
      : claim(stated), logs(stated), n(stated.real("n")), v(stated.real("v")) {
    claim.assume(n > 0 && v >= 1);
  }

  /// A variable of at least `least`, with its logarithm.
  Logged at_least(const char* name, int least) {
    claim.assume(claim.real(name) >= least);
    return logs.of(claim.real(name));
  }

  /// n_1 + ... + n_j for j <= l, where `a_next` is a_(j+1).
  [[nodiscard]] Term keys_so_far(const Term& a_next) const { return n - 20 * n * a_next / v; }

  Claim& claim;
  Logarithms logs;
  Term n;
  Term v;
};

inline Obligation paper_claim(const std::string& name, std::string statement,
                              void (*state)(Claim&, Setting&)) {
  return {"paper/" + name, std::move(statement), Logic::reals, [state](Claim& claim) {
            Setting setting(claim);
            state(claim, setting);
          }};
}

}  // namespace keyless::proofs
