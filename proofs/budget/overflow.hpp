// The chance that a bucket passes a limit of its format. The key that it has no room for is then
// held outside the budget.
//
// Each function bounds the natural logarithm of that chance for one bucket, by Chernoff's
// P(X >= x) <= E[z^X] / z^x. The bucket's keys are taken as Poisson with mean `load`, which makes
// its slots independent. That at most halves the chance of an event that more keys only make more
// likely (Mitzenmacher and Upfal, "Probability and Computing", section 5.4).
#pragma once

#include <bit>

#include "budget/tails.hpp"

namespace keyless::proofs {

/// A bound that holds only where its series converge.
struct LogChance {
  Term bound;
  Term valid;
};

/// Keys for each bucket, rounded up to a sixteenth to keep the fractions short.
inline Term load_of(std::uint64_t keys, std::uint64_t buckets) {
  return z3::to_real(((Exact(keys) * 16 + buckets - 1) / buckets).term()) / 16;
}

/// Of at least `keys` keys. z = 2.
inline LogChance too_many_keys(const Term& load, std::uint64_t keys) {
  return {load - rational(keys) * ln_from_below(rational(2)), load >= 0};
}

/// Of codes of at least `bits` bits. A key's code has 1 + D bits, where D counts the depths k >= 0
/// at which it agrees with one of the i earlier keys of its slot. P(D > k) <= i / 2^k, so for
/// z = 6/5, E[z^D] <= 1 + i/2. A slot of mean m then has E[z^bits] <= e^-m (1 - mz/2)^-2.
inline LogChance too_long_trie(const Term& load, std::uint64_t slots, std::uint64_t bits) {
  const Term z = Claim::current().ratio(6, 5);
  const Term ratio = load / rational(slots) * z / 2;
  return {2 * rational(slots) * ln_from_above(1 / (1 - ratio)) - load -
              rational(bits) * ln_from_below(z),
          ratio < 1};
}

/// Of at least `count` collisions, when `load` keys choose among `classes` or more fingerprints and
/// each of `late_load` further keys may collide. A class of mean m has
/// E[z^repeats] = e^-m (1 + (e^mz - 1) / z). z = 2^doublings.
inline LogChance too_many_collisions(const Term& load, const Term& late_load, std::uint64_t classes,
                                     std::uint64_t count, int doublings) {
  const int z = 1 << doublings;
  const Term exponent = load / rational(classes) * z;
  return {rational(classes) * ln_from_above(1 + (exp_from_above(exponent) - 1) / z) - load +
              late_load * (z - 1) - rational(count) * doublings * ln_from_below(rational(2)),
          exponent < 6};
}

/// Whether four such events, in any of `buckets` buckets and doubled as above, have probability at
/// most 2^-half_failure_bits together.
inline Term is_negligible(const LogChance& chance, std::uint64_t buckets) {
  const std::uint64_t bits = std::bit_width(buckets) + 3 + half_failure_bits;
  return chance.valid && chance.bound + rational(bits) * ln_from_above(rational(2)) <= 0;
}

}  // namespace keyless::proofs
