// The chance that a bucket passes a limit of its format. The key that it has no room for is then
// held outside the budget.
//
// Chernoff's inequality bounds the chance that a count X reaches x by E[z^X] / z^x, and each
// function here bounds that mean for one count of one bucket. The bucket's keys are taken as
// Poisson with mean `load`, which makes its slots independent. That at most halves the chance of an
// event that more keys only make more likely (Mitzenmacher and Upfal, "Probability and
// Computing", 5.4).
#pragma once

#include <bit>
#include <numbers>
#include <vector>

#include "budget/tails.hpp"

namespace keyless::proofs {

/// A bound on ln E[z^X], where z = `base`^`power`. It holds only where its series converge.
struct Moment {
  Term log_mean;
  Term valid;
  Term base;
  int power = 1;

  /// A bound on the logarithm of the chance that X is at least `count`.
  [[nodiscard]] Term log_chance(std::uint64_t count) const {
    return log_mean - rational(count) * power * ln_from_below(base);
  }
};

/// Keys for each bucket, rounded up to a sixteenth to keep the fractions short.
inline Term load_of(std::uint64_t keys, std::uint64_t buckets) {
  return z3::to_real(((Exact(keys) * 16 + buckets - 1) / buckets).term()) / 16;
}

/// A little more than x, as a short fraction.
inline Term shortened_up(const Term& x) {
  constexpr int grid = 1 << 24;
  const Term steps = x * grid;
  return (z3::to_real(Term(x.ctx(), Z3_mk_real2int(x.ctx(), steps))) + 1) / grid;
}

/// Of the keys. The best z is their limit over `load`.
inline Moment keys_moment(const Term& load, const Term& z = rational(3)) {
  return {(z - 1) * load, load >= 0, z};
}

/// Of the bits of the codes. A key's code has 1 + D bits, where D counts the depths k >= 0 at which
/// it agrees with one of the i earlier keys of its slot. P(D > k) <= min(1, i / 2^k), so for
/// z = 6/5, E[z^D] <= 3 (i + 4) / 10, and it is 1 for i = 0. A slot of mean m then has
/// E[z^bits] <= e^-m (1 + 5 (1 - 3mz/10)^-4) / 6.
inline Moment trie_moment(const Term& load, std::uint64_t slots) {
  const Term z = Claim::current().ratio(6, 5);
  const Term rest = 1 - load / rational(slots) * z * 3 / 10;
  const Term weight = shortened_up((1 + 5 / (rest * rest * rest * rest)) / 6);
  return {rational(slots) * ln_from_above(weight) - load, rest > 0, z};
}

/// Of the repeats, when the keys of each of `loads` choose among half as many classes as those
/// before, and the last among `classes`. z = 2^doublings.
///
/// `weight` is E[z^repeats] for one class, over the chance that it is empty. New keys, m on
/// average, all repeat if either half of the class is taken, and all but the first if not. Each
/// load after the first pays for its own Poisson approximation.
inline Moment repeats_moment(const std::vector<Term>& loads, std::uint64_t classes, int doublings) {
  const int z = 1 << doublings;
  Term log_mean = rational(loads.size() - 1) * ln_from_above(rational(2));
  Term valid = rational(classes) > 0;
  Term weight = rational(1);
  for (std::size_t i = 0; i < loads.size(); ++i) {
    const Term mz = loads[i] / rational(classes << (loads.size() - 1 - i)) * z;
    const Term growth = exp_from_above(mz);
    weight = (weight * weight - 1) * growth + 1 + (growth - 1) / z;
    log_mean = log_mean - loads[i];
    valid = valid && mz < 6;
    if (i + 1 < loads.size()) weight = shortened_up(weight);
  }
  return {log_mean + rational(classes) * ln_from_above(weight), valid, rational(2), doublings};
}

/// The keys of one round of a StableMap, each of which collides with any one earlier key with at
/// most this chance.
struct Phase {
  Term load;
  Term pair_chance;
};

/// Of the collisions in `phases`, if each key also collides for another reason with
/// `other_chance`. z = 2^doublings. With c = (z - 1) * pair_chance, a phase that finds a keys there
/// turns a weight of y for each key into
///
///   E[y^(a + b) (1 + ac) ... (1 + (a + b - 1) c)]  =  e^-load q^(-1/c) (y / q)^a,
///
/// where b is Poisson and q = 1 - load * y * c. That is convex in b, so a binomial b gives less.
inline Moment collisions_moment(const std::vector<Phase>& phases, const Term& other_chance,
                                int doublings) {
  const int z = 1 << doublings;
  Term log_mean = rational(0);
  Term valid = other_chance >= 0;
  Term weight = 1 + (z - 1) * other_chance;
  for (std::size_t j = phases.size(); j-- > 0;) {
    const Term c = (z - 1) * phases[j].pair_chance;
    const Term q = 1 - phases[j].load * weight * c;
    log_mean = log_mean + ln_from_above(1 / q) / c - phases[j].load;
    valid = valid && q > 0;
    weight = weight / q;
  }
  return {log_mean, valid, rational(2), doublings};
}

/// States that no bucket of a map overflows. The twin lowers each limit to the highest that its
/// bound does not cover, and claims that at least one of those is covered all the same.
class Overflow {
 public:
  /// Four events in any of the buckets, doubled as above, get 2^-half_failure_bits together.
  explicit Overflow(std::uint64_t buckets)
      : bits_(std::bit_width(buckets) + 3 + half_failure_bits) {}

  /// Whether a bucket's count reaches `count` rarely enough.
  Term rarely_reaches(const Moment& moment, std::uint64_t count) {
    if (!Claim::current().is_twin()) return is_rare(moment, count);
    if (moment.valid.simplify().is_true()) {
      near_miss_ = near_miss_ || is_rare(moment, nearly_enough_count(moment));
    }
    return near_miss_;
  }

  /// `holds` is made of the results of `rarely_reaches`.
  void conclude(Claim& c, const Term& holds) const { c.conclude(holds, near_miss_); }

  /// The twin's count. It comes from floating point and true logarithms, not from the series.
  [[nodiscard]] std::uint64_t nearly_enough_count(const Moment& moment) const {
    const double needed =
        moment.log_mean.simplify().as_double() + static_cast<double>(bits_) * std::numbers::ln2;
    const double for_each = moment.power * std::log(moment.base.simplify().as_double());
    return static_cast<std::uint64_t>(needed / for_each * (1 - 1e-9));
  }

 private:
  [[nodiscard]] Term is_rare(const Moment& moment, std::uint64_t count) const {
    return moment.valid &&
           moment.log_chance(count) + rational(bits_) * ln_from_above(rational(2)) <= 0;
  }

  std::uint64_t bits_;
  Term near_miss_ = Claim::current().context().bool_val(false);
};

}  // namespace keyless::proofs
