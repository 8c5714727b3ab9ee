// Sections 2.2 and 2.3: buckets of B keys, their reducing functions, and the round information.
#include "paper/paper.hpp"
#include "paper/setting.hpp"

namespace keyless::proofs {
namespace {

/// 2^t for a fingerprint of t >= 20 bits.
Logged fingerprint_spread(Claim& c, Setting& s) {
  Logged spread = s.logs.two_to(c.real("t"));
  c.assume(spread.log >= 20);
  s.logs.monotone(spread, s.logs.two_to(20));
  return spread;
}

void fingerprint_set(Claim& c, Setting& s) {
  const Logged b = s.at_least("B", 1);
  const Logged spread = fingerprint_spread(c, s);
  c.conclude(s.logs.binomial(b * spread, b * s.logs.two_to(2)) <=
             c.pick(8, 3) * b.value * spread.log);
}

void bucketed_early_round(Claim& c, Setting& s) {
  const Logged n = s.logs.of(s.n);
  const Logged spread = fingerprint_spread(c, s);
  const Term t = spread.log;
  const Term keys = s.logs.binomial(n * spread, n);
  const Term values = s.keys_so_far(t / 2) * s.v;
  c.conclude(keys <= 2 * s.n * t && values == s.n * s.v - 10 * s.n * t);
  c.conclude(keys + values + c.pick(8, 9) * s.n * t <= s.n * s.v);
}

void bucketed_last_round(Claim& c, Setting& s) {
  const Logged n = s.logs.of(s.n);
  const Logged spread = fingerprint_spread(c, s);
  const Term log_r = spread.log / 2;
  c.conclude(s.logs.binomial(n * spread, n) + s.n * s.v + 8 * s.n * spread.log <=
             s.n * s.v + c.pick(20, 18) * s.n * log_r);
}

void perfect_on_a_bucket(Claim& c, Setting& s) {
  const Term b = s.at_least("B", 1).value;
  const Logged spread = fingerprint_spread(c, s);
  const Logged miss = s.logs.of(1 - 4 / spread.value);
  s.logs.tangent(s.logs.two_to(0), miss);
  c.conclude(4 * b * miss.log >= -c.pick(32, 16) * b / spread.value);
}

/// B = (log log n)^10.
Logged bucket_size(const Logged& a_2) {
  const Logged square = a_2 * a_2;
  const Logged fifth = square * square * a_2;
  return fifth * fifth;
}

// The printed family has 2^(33 B / 2^t_j) functions. Fewer than two cannot do, since one function
// into a smaller universe merges some pair. Everything is compared by its logarithm.
void family_as_printed(Claim& c, Setting& s) {
  const Logged a_2 = s.at_least("a_2", c.pick(8192, 4096));
  const Term log_r = a_2.value / 100;  // r = log^0.01 n
  const Term t_2 = 2 * log_r;
  const Logged factor = s.logs.of(c.ratio(33, 1));
  s.logs.tangent(a_2, s.logs.two_to(13));
  s.logs.monotone(factor, s.logs.two_to(6));
  c.conclude(a_2.log < log_r);  // so l = 1, t_2 is the last t, and t_2 > 2 log log log n
  c.conclude((factor * bucket_size(a_2)).log < t_2);
}

void family_covers(Claim& c, Setting& s) {
  const Term perfect = c.real("P");
  const Term functions = c.real("M");
  const Term log_sets = c.real("log_sets");
  const Logged imperfect = s.logs.of(1 - perfect);
  c.assume(perfect > 0 && perfect < 1 && log_sets > 0);
  c.assume(functions * perfect * c.pick(1, 2) >= log_sets);
  s.logs.tangent(imperfect, s.logs.two_to(0));
  c.conclude(log_sets + functions * imperfect.log < 0);
}

// There are at most (2 B 2^t_(j-1))^(4B) sets of up to 4B fingerprints, and t_(j-1) <= 2 a_2.
void family_index(Claim& c, Setting& s) {
  const Logged a_2 = s.at_least("a_2", 1000);
  const Logged b = s.at_least("B", 1000);
  const Logged log_sets = s.at_least("log_sets", 1);
  c.assume(b.value >= a_2.value * a_2.value);
  c.assume(log_sets.value <= 4 * b.value * (1 + b.log + 2 * a_2.value));
  s.logs.tangent(b, s.logs.two_to(10));
  s.logs.monotone(log_sets, b * b);
  c.conclude(log_sets.log <= c.pick(2, 1) * b.log);
}

// By induction on j, j + a_j <= 2 + a_2 for 2 <= j <= l.
void rounds_are_few(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", 1024);
  const Term j = c.real("j");
  const Term a_2 = c.real("a_2");
  c.assume(j + a.value <= 2 + a_2);
  s.logs.tangent(a, s.logs.two_to(2));
  c.conclude(j + 1 + a.log <= 2 + a_2 && j <= a_2 - c.pick(1022, 1023));
}

// `rates` is the sum of the 2^-t_j, from functions/sum. An index is rounded up to whole bits.
void family_space(Claim& c, Setting& s) {
  const Logged a_2 = s.at_least("a_2", 1000);
  const Logged b = bucket_size(a_2);
  const Term rounds = c.real("l");
  const Term rates = c.real("rates");
  c.assume(rounds >= 1 && rounds <= a_2.value && rates * 1024 * 1024 <= c.ratio(7, 3));
  s.logs.tangent(a_2, s.logs.two_to(2));
  const Term bucket_bits = 32 * b.value * rates + rounds * (2 * b.log + 1);
  c.conclude(bucket_bits * c.pick(14'000, 14'100) <= b.value);
}

void round_information_as_printed(Claim& c, Setting& s) {
  const Term a_2 = c.real("a_2");
  c.assume(a_2 > 0);
  c.conclude(s.keys_so_far(a_2) < s.n - c.pick(1, 20) * s.n * a_2 / s.v);
}

// A key's round number is 1 plus the rounds that end before it arrives. So the numbers sum to n
// plus, for each j <= l, the keys that come after round j.
void round_information(Claim& c, Setting& s) {
  const Term a_2 = c.real("a_2");
  const Logged a = s.at_least("a_j", 1024);
  const Term sum = c.real("sum");
  const auto later = [&](const Term& a_next) { return s.n - s.keys_so_far(a_next); };
  const auto invariant = [&](const Term& total, const Term& a_next) {
    return total + later(a_next) <= s.n + 2 * later(a_2);
  };
  s.logs.tangent(a, s.logs.two_to(2));
  s.logs.monotone(a, s.logs.two_to(0));
  c.assume(invariant(sum, a.value) && s.keys_so_far(a_2) >= s.n / 2);
  const Term total = sum + later(a.log);
  c.conclude(invariant(s.n + later(a_2), a_2) && invariant(total, a.log));
  c.conclude(total <= s.n + c.pick(40, 39) * s.n * a_2 / s.v && total <= 2 * s.n);
}

}  // namespace

Obligations bucketing_obligations() {
  return {
      paper_claim("buckets/fingerprint-set", "log C(B 2^t, 4B) <= 8 B t for t >= 20.",
                  fingerprint_set),
      paper_claim("buckets/early-rounds",
                  "For j <= l, the keys take at most 2 n t_j bits, the values nv - 10 n t_j and "
                  "the fingerprint sets 8 n t_j: at most nv in all.",
                  bucketed_early_round),
      paper_claim("buckets/last-round", "The last round takes at most nv + 20 n log r bits.",
                  bucketed_last_round),
      paper_claim("buckets/perfect-function", "(1 - 4/2^t)^(4B) >= 4^(-16B / 2^t) for t >= 20.",
                  perfect_on_a_bucket),
      paper_claim("buckets/family-as-printed",
                  "At v = log^0.99 n and log log n >= 8192, l = 1 and 33 B < 2^t_2. The printed "
                  "family then has one function, which cannot be perfect on every set.",
                  family_as_printed),
      paper_claim("buckets/family",
                  "M random functions, each perfect with probability P, leave under one of N key "
                  "sets uncovered in expectation if MP >= log N. So an index of "
                  "32 B / 2^t + log log N bits is enough.",
                  family_covers),
      paper_claim("buckets/family-index", "That log log N is at most 2 log B in every round.",
                  family_index),
      paper_claim("buckets/family-rounds", "l <= log log n, by induction.", rounds_are_few),
      paper_claim(
          "buckets/family-space",
          "A bucket's repaired indices take at most B / 14,000 bits in all rounds together. "
          "So Claim 2.10's O(B) bits and the theorem's O(n) bits both stand.",
          family_space),
      paper_claim("round-information/first-round-as-printed",
                  "Round 1 always holds fewer than the printed n - n log log(n) / v keys: the "
                  "factor 20 is missing.",
                  round_information_as_printed),
      paper_claim("round-information/sum",
                  "The keys' round numbers sum to at most n + 40 n log log(n) / v by induction, "
                  "which is at most 2n if n_1 >= n/2.",
                  round_information),
  };
}

}  // namespace keyless::proofs
