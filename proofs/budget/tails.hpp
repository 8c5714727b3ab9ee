// When a planner's bound on a random count is good enough. The planner finds its bounds in floating
// point; here they are only witnesses, checked against inequalities that are cited, not proved.
#pragma once

#include "budget/exact.hpp"
#include "plan/tail_bounds.hpp"

namespace keyless::proofs {

/// The bounds on counts get half of the failure probability, and overflowing buckets the rest.
inline constexpr unsigned half_failure_bits = detail::failure_bits + 1;

/// The a with which a count is (a, 0)-self-bounding; plan/tail_bounds.hpp gives the reasons.
enum class SelfBounding { sum_of_indicators = 1, repeats = 2 };

/// Concludes that a count, which is at most `limit` and on average at most `mean`, exceeds `bound`
/// with probability at most e^-exponent. By McDiarmid and Reed, it reaches x >= mean with
/// probability at most exp(-(x - mean)^2 / 2ax). The twin claims as much for x = mean + 1.
inline void conclude_tail(Claim& c, SelfBounding a, const Term& mean, std::uint64_t bound,
                          std::uint64_t limit, std::uint64_t exponent) {
  const Term x = c.pick(rational(bound + 1), mean + 1);
  const Term gap = x - mean;
  const Term unlikely = gap >= 0 && gap * gap >= rational(2 * exponent) * static_cast<int>(a) * x;
  c.conclude(rational(bound) >= rational(limit) || unlikely, unlikely);
}

/// Keys that fall one by one into classes, of which those from number `from` to `to` - 1 count.
class Arrivals {
 public:
  Arrivals(std::uint64_t from, std::uint64_t to)
      : count_(rational(to) - rational(from)),
        pairs_(choose(to, 2) - choose(from, 2)),
        triples_(choose(to, 3) - choose(from, 3)),
        quadruples_(choose(to, 4) - choose(from, 4)) {}

  /// At most so many are expected to find their class taken. Key i does with probability at most
  /// i/U - C(i,2)/U^2 + C(i,3)/U^3 (Bonferroni), and the C(i,k) for i < m sum to C(m,k+1).
  [[nodiscard]] Term expected_repeats(const Term& classes) const {
    return lesser((pairs_ - (triples_ - quadruples_ / classes) / classes) / classes, count_);
  }

 private:
  static Term choose(std::uint64_t m, int k) {
    Term ways = rational(m);
    for (int i = 1; i < k; ++i) ways = ways * (rational(m) - i) / (i + 1);
    return ways;
  }

  Term count_;
  Term pairs_;
  Term triples_;
  Term quadruples_;
};

/// Concludes that `events` * e^-exponent <= 2^-half_failure_bits.
inline void conclude_union_bound(Claim& c, const Term& events, std::uint64_t exponent) {
  const Term below_e = c.ratio(271'828, 100'000);
  Term power = rational(1);
  for (std::uint64_t i = c.pick(0, 1) * exponent / 2; i < exponent; ++i) power = power * below_e;
  c.conclude(events * rational(std::uint64_t{1} << half_failure_bits) <= power);
}

}  // namespace keyless::proofs
