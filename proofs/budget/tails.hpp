// When a planner's bound on a random count is good enough. The planner finds its bounds in floating
// point; here they are only witnesses, checked against inequalities that are cited, not proved.
#pragma once

#include <vector>

#include "budget/exact.hpp"
#include "plan/tail_bounds.hpp"

namespace keyless::proofs {

/// The bounds on counts get half of the failure probability, and overflowing buckets the rest.
inline constexpr unsigned half_failure_bits = detail::failure_bits + 1;

/// A deviation that is a thousandth too small for `conclude_tail`.
inline Term nearly_enough(const Term& variance, const Term& growth, std::uint64_t exponent) {
  const auto times_exponent = [&](const Term& x) {
    return x.simplify().as_double() * static_cast<double>(exponent);
  };
  const double linear = times_exponent(growth);
  return exactly(0.999 * (linear + std::sqrt(linear * linear + 2 * times_exponent(variance))));
}

/// Concludes that a count, which is at most `limit` and on average at most `mean`, exceeds `bound`
/// with probability at most e^-exponent, if it reaches mean + d with probability at most
/// exp(-d^2 / (2 (variance + growth * d))). The twin claims as much for a d that is nearly enough.
inline void conclude_tail(Claim& c, const Term& mean, const Term& variance, const Term& growth,
                          std::uint64_t bound, std::uint64_t limit, std::uint64_t exponent) {
  const Term d =
      c.is_twin() ? nearly_enough(variance, growth, exponent) : rational(bound + 1) - mean;
  const Term unlikely = d > 0 && d * d >= rational(2 * exponent) * (variance + growth * d);
  c.conclude(rational(bound) >= rational(limit) || unlikely, unlikely);
}

enum class Tail {
  /// Bernstein: a sum of indicators that are independent or negatively associated, or whose chances
  /// are bounded whatever came before.
  indicators,
  /// McDiarmid and Reed: a (2, 0)-self-bounding count, as plan/tail_bounds.hpp shows repeats to be.
  repeats
};

inline void conclude_tail(Claim& c, Tail tail, const Term& mean, std::uint64_t bound,
                          std::uint64_t limit, std::uint64_t exponent) {
  const bool repeats = tail == Tail::repeats;
  conclude_tail(c, mean, repeats ? 2 * mean : mean, repeats ? rational(2) : c.ratio(1, 3), bound,
                limit, exponent);
}

/// Concludes that `bounds` times e^-exponent is at most half of the failure probability.
inline void conclude_union_bound(Claim& c, std::uint64_t bounds, std::uint64_t exponent) {
  const Term below_e = c.ratio(271'828, 100'000);
  Term power = rational(1);
  for (std::uint64_t i = 0; i < exponent - c.pick(0, 2); ++i) power = power * below_e;
  c.conclude(rational(bounds) * rational(1U << half_failure_bits) <= power);
}

/// Keys that fall one by one into classes, of which those from number `from` to `to` - 1 count.
class Arrivals {
 public:
  /// More `terms` of the series make `expected_repeats` tighter. Their number is odd.
  Arrivals(std::uint64_t from, std::uint64_t to, int terms = 3) {
    Term before = rational(1);
    Term all = rational(1);
    for (int k = 0; k <= terms; ++k) {
      before = before * (rational(from) - k) / (k + 1);
      all = all * (rational(to) - k) / (k + 1);
      sets_.push_back(all - before);
    }
  }

  /// The pairs of a key that counts and an earlier key.
  [[nodiscard]] const Term& pairs() const { return sets_[1]; }

  /// At most so many are expected to find their class taken. Key i does with probability at most
  /// i/U - C(i,2)/U^2 + C(i,3)/U^3 - ..., if that stops after a positive term (Bonferroni). The
  /// C(i,k) for i < m sum to C(m,k+1).
  [[nodiscard]] Term expected_repeats(const Term& classes) const {
    Term sum = rational(0);
    for (std::size_t k = sets_.size() - 1; k > 0; --k) sum = (sets_[k] - sum) / classes;
    return lesser(sum, sets_[0]);
  }

 private:
  std::vector<Term> sets_;  // element k counts the sets of k + 1 keys whose last key counts
};

}  // namespace keyless::proofs
