// Logarithms to base 2 for a solver that has none: a logarithm is a real variable, and a proof
// names the instances of these axioms that it needs. They are all that is assumed about it.
//
//   power      log 2^t = t
//   product    log xy = log x + log y,  and  log x/y = log x - log y
//   monotone   x <= y  exactly if  log x <= log y
//   tangent    log x - log y <= (x/y - 1) log e,  where 1.4426 < log e < 1.4427
//   binomial   log C(u, m) <= m log(eu/m)  for 0 < m <= u
//
// Each instance is conditional on its arguments being positive, so none adds a hidden premise.
#pragma once

#include "core/claim.hpp"

namespace keyless::proofs {

/// A number with its logarithm. `log` means something only where `defined` holds.
struct Logged {
  Term value;
  Term log;
  Term defined;
};

/// Axiom "product".
inline Logged operator*(const Logged& x, const Logged& y) {
  return {x.value * y.value, x.log + y.log, x.defined && y.defined};
}
inline Logged operator/(const Logged& x, const Logged& y) {
  return {x.value / y.value, x.log - y.log, x.defined && y.defined};
}

class Logarithms {
 public:
  explicit Logarithms(Claim& claim) : claim_(claim) {}

  /// `value` and a variable for its logarithm, about which nothing is known yet.
  Logged of(const Term& value) { return {value, fresh("log"), value > 0}; }

  /// Axiom "power", for a whole exponent.
  [[nodiscard]] Logged two_to(unsigned exponent) const {
    z3::context& context = claim_.context();
    return {context.real_val(std::uint64_t{1} << exponent), context.real_val(exponent),
            context.bool_val(true)};
  }

  /// Axiom "power".
  Logged two_to(const Term& exponent) {
    const Term power = fresh("power");
    claim_.assume(power > 0);
    return {power, exponent, claim_.context().bool_val(true)};
  }

  void monotone(const Logged& x, const Logged& y) {
    claim_.assume(z3::implies(
        x.defined && y.defined,
        (x.value <= y.value) == (x.log <= y.log) && (x.value >= y.value) == (x.log >= y.log)));
  }

  /// The logarithm at x lies below its tangent at y.
  void tangent(const Logged& x, const Logged& y) {
    const Term rise = y.value * (x.log - y.log);
    const Term run = x.value - y.value;
    claim_.assume(z3::implies(x.defined && y.defined,
                              rise <= above_log_e() * run || rise <= below_log_e() * run));
  }

  /// log C(universe, count).
  Term binomial(const Logged& universe, const Logged& count) {
    Term bits = fresh("binomial");
    claim_.assume(z3::implies(universe.defined && count.defined && count.value <= universe.value,
                              bits <= count.value * (universe.log - count.log + above_log_e())));
    return bits;
  }

 private:
  Term fresh(const char* stem) { return claim_.fresh(stem, claim_.context().real_sort()); }
  [[nodiscard]] Term below_log_e() const { return claim_.ratio(14426, 10000); }
  [[nodiscard]] Term above_log_e() const { return claim_.ratio(14427, 10000); }

  Claim& claim_;
};

}  // namespace keyless::proofs
