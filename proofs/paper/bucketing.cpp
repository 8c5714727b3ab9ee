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

void family_as_printed(Claim& c, Setting& s) {
  const Logged r = s.at_least("r", 1024);
  const Logged a_2 = s.at_least("a_2", 1000);
  c.assume_unless_twin(a_2.value < r.value);  // that is, l = 1
  s.logs.monotone(a_2, r);
  c.conclude(2 * r.log > 2 * a_2.log);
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
  c.conclude(total <= s.n + c.pick(40, 1) * s.n * a_2 / s.v && total <= 2 * s.n);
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
                  "The size of the function family rests on t_j <= 2 log log log n for j >= 2, "
                  "which is false for t_2 whenever l = 1.",
                  family_as_printed),
      paper_claim("buckets/family",
                  "M random functions, each perfect with probability P, leave under one of N key "
                  "sets uncovered in expectation if MP >= log N. So an index of "
                  "32 B / 2^t + log log N bits is enough.",
                  family_covers),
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
