// Algorithm 1's schedule: that it adds up, and for which n and v it makes sense.
#include "paper/paper.hpp"
#include "paper/setting.hpp"

namespace keyless::proofs {
namespace {

void logarithms_halve(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", c.pick(4, 2));
  s.logs.tangent(a, s.logs.two_to(2));
  c.conclude(a.log <= a.value / 2);
}

void rounds_sum_to_n(Claim& c, Setting& s) {
  const Term before = c.real("keys_before");
  const Term a_next = c.real("a_next");
  const Term n_j = s.n - before - 20 * s.n * a_next / s.v;
  const Term n_last = 20 * s.n * a_next / s.v;
  c.conclude(before + n_j == s.keys_so_far(a_next));
  c.conclude(before + n_j + n_last == s.n, before + n_j == s.n);
}

void later_rounds_are_small(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", 1024);
  s.logs.monotone(a, s.logs.two_to(10));
  s.logs.tangent(a, s.logs.two_to(2));
  const Term n_j = s.keys_so_far(a.log) - s.keys_so_far(a.value);
  c.conclude(n_j > 0 && n_j < c.pick(20, 10) * s.n * a.value / s.v);
}

void fingerprints_shrink(Claim& c, Setting& s) {
  const Logged r = s.at_least("r", 1024);
  const Logged a = s.logs.of(c.real("a_j"));
  c.assume(a.value >= r.value);
  s.logs.monotone(r, s.logs.two_to(10));
  s.logs.monotone(a, r);
  s.logs.tangent(a, s.logs.two_to(2));
  c.conclude(2 * a.value > 2 * a.log && 2 * a.log >= 2 * r.log && 2 * r.log >= c.pick(20, 21));
}

void first_round_size(Claim& c, Setting& s) {
  const Term a_2 = c.real("a_2");
  c.conclude((s.keys_so_far(a_2) >= 0) == (s.v >= 20 * a_2));
  c.conclude((s.keys_so_far(a_2) >= s.n / 2) == (s.v >= c.pick(40, 20) * a_2));
}

void nonsense_at_real_sizes(Claim& c, Setting& s) {
  const Logged log_n = s.at_least("log_n", 2);
  const Logged v = s.logs.of(s.v);
  c.assume(log_n.value <= c.pick(143, 144));
  for (const unsigned k : {1, 4, 6, 7}) s.logs.monotone(log_n, s.logs.two_to(k));
  s.logs.tangent(s.logs.two_to(7), log_n);
  s.logs.monotone(log_n, v);
  c.conclude(s.keys_so_far(log_n.log) < 0 || 2 * (log_n / v).log < 0);
}

void valid_only_when_huge(Claim& c, Setting& s) {
  const Logged log_n = s.logs.of(c.real("log_n"));
  c.assume(s.v <= log_n.value / 1024 && s.keys_so_far(log_n.log) >= s.n / 2);
  for (const unsigned k : {10, 18, 19}) s.logs.monotone(log_n, s.logs.two_to(k));
  s.logs.tangent(s.logs.two_to(20), log_n);
  c.conclude(log_n.value > c.pick(800'000, 808'000));
}

void valid_when_huge(Claim& c, Setting& s) {
  const Logged log_n = s.at_least("log_n", c.pick(808'000, 800'000));
  c.assume(s.v <= log_n.value / 1024 && s.v > log_n.value / 1024 - 1);
  s.logs.tangent(log_n, s.logs.two_to(20));
  c.conclude(s.keys_so_far(log_n.log) >= s.n / 2);
}

void stated_range(Claim& c, Setting& s) {
  const Logged log_n = s.logs.of(c.real("log_n"));
  const Logged v = s.logs.of(s.v);
  const Logged a_2 = s.logs.of(log_n.log);
  c.assume(v.log >= c.ratio(99, 100) * log_n.log && s.v <= log_n.value / 1024);
  s.logs.monotone(v * s.logs.two_to(10), log_n);
  s.logs.tangent(a_2, s.logs.two_to(2));
  s.logs.monotone(v, a_2 * s.logs.two_to(6));
  c.conclude(a_2.value >= c.pick(1000, 1001) && s.keys_so_far(a_2.value) >= s.n / 2);
}

}  // namespace

Obligations schedule_obligations() {
  return {
      paper_claim("schedule/logarithms-halve", "a_(j+1) <= a_j / 2 while a_j >= 4.",
                  logarithms_halve),
      paper_claim("schedule/rounds-sum-to-n",
                  "Rounds 1 to j hold n - 20 n a_(j+1) / v keys, and a last round of "
                  "20 n a_(l+1) / v keys makes it n.",
                  rounds_sum_to_n),
      paper_claim("schedule/later-rounds", "0 < n_j < 20 n a_j / v for 2 <= j <= l.",
                  later_rounds_are_small),
      paper_claim("schedule/fingerprints-shrink", "t_(j-1) > t_j >= t_(l+1) >= 20 for 2 <= j <= l.",
                  fingerprints_shrink),
      paper_claim("validity/first-round",
                  "n_1 >= 0 exactly if v >= 20 log log n, and n_1 >= n/2 exactly if "
                  "v >= 40 log log n.",
                  first_round_size),
      paper_claim("validity/never-at-real-sizes",
                  "For 4 <= n <= 2^143 and every v, n_1 or the last t is negative.",
                  nonsense_at_real_sizes),
      paper_claim("validity/necessary",
                  "n_1 >= n/2 and v <= log(n) / 1024 together need log n > 800,000.",
                  valid_only_when_huge),
      paper_claim("validity/sufficient",
                  "For log n >= 808,000, v = floor(log(n) / 1024) gives n_1 >= n/2.",
                  valid_when_huge),
      paper_claim("validity/stated-range",
                  "log^0.99 n <= v <= log(n) / 1024 needs log n >= 2^1000, and gives n_1 >= n/2.",
                  stated_range),
  };
}

}  // namespace keyless::proofs
