// Section 2.1: the space of the table, of the reducing functions and of the collision set.
#include "paper/paper.hpp"
#include "paper/setting.hpp"

namespace keyless::proofs {
namespace {

void table_in_early_round(Claim& c, Setting& s) {
  const Term a = c.real("a_next");
  const Logged n = s.logs.of(s.n);
  const Logged keys = s.logs.of(c.real("keys"));
  const Logged spread = s.logs.two_to(2 * a);
  c.assume(a >= 10 && keys.value == s.keys_so_far(a) && keys.value >= s.n / 2);
  s.logs.monotone(spread, s.logs.two_to(0));
  s.logs.monotone(keys * s.logs.two_to(1), n);
  const Term bits = keys.value * s.v + s.logs.binomial(n * spread, keys);
  c.conclude(bits <= s.n * s.v - c.pick(18, 19) * s.n * a + c.ratio(245, 100) * s.n);
  c.conclude(bits <= s.n * s.v);
}

void table_in_last_round(Claim& c, Setting& s) {
  const Logged n = s.logs.of(s.n);
  const Logged r = s.at_least("r", 1);
  const Term bits = s.n * s.v + s.logs.binomial(n * r * r, n);
  c.conclude(bits <= s.n * s.v + 2 * s.n * r.log + c.ratio(c.pick(145, 140), 100) * s.n);
}

void function_index(Claim& c, Setting& s) {
  const Logged spread = s.logs.two_to(c.real("t"));
  const Logged miss = s.logs.of(1 - 1 / spread.value);
  c.assume(spread.log >= 20);
  s.logs.monotone(spread, s.logs.two_to(20));
  s.logs.tangent(s.logs.two_to(0), miss);
  c.conclude(-s.n * miss.log <= c.ratio(c.pick(145, 140), 100) * s.n / spread.value);
}

void rate_is_inverse_square(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", 1);
  const Logged spread = s.logs.two_to(2 * a.log);
  s.logs.monotone(spread, a * a);
  c.conclude(spread.value == a.value * a.value, spread.value == 2 * a.value);
}

/// a_(j+1), for a round j + 1 <= l that follows the round of `a`.
Term next_iterate(Claim& c, Setting& s, const Logged& a) {
  c.assume(a.log >= 1024);
  s.logs.tangent(a, s.logs.two_to(2));
  return a.log;
}

void rates_sum(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", 1024);
  const Term next = next_iterate(c, s, a);
  const Term sum = c.real("sum");
  const Term factor = c.ratio(c.pick(4, 3), 3);
  c.assume(sum * a.value * a.value <= factor);
  c.conclude(1 <= factor && (sum + 1 / (next * next)) * next * next <= factor);
}

/// r, and the sum of 2^-t_j over all l + 1 rounds.
std::pair<Term, Term> all_rates(Claim& c) {
  const Term r = c.real("r");
  const Term a = c.real("a_l");
  const Term early = c.real("early_rates");
  c.assume(r >= 1024 && a >= r && early >= 0 && early * a * a <= c.ratio(4, 3));
  return {r, early + 1 / (r * r)};
}

void functions_sum(Claim& c, Setting& s) {
  const auto [r, rates] = all_rates(c);
  c.conclude(rates * r * r <= c.ratio(c.pick(7, 6), 3));
  c.conclude(c.ratio(145, 100) * s.n * rates <= s.n / 300'000);
}

/// The expected bits of a round's collisions, at `c` log n bits each.
Term collision_bits(Claim& c, Setting& s, const Term& keys, const Term& rate) {
  c.assume(c.real("c") > 0 && keys >= 0);
  return keys * rate * c.real("c") * (c.real("r") * s.v);
}

void collisions_in_early_round(Claim& c, Setting& s) {
  const Term r = c.real("r");
  const Term a = c.real("a_j");
  const Term keys = c.real("n_j");
  c.assume(r >= 1024 && a >= r);
  const Term first_round = a == r * s.v && keys <= s.n;
  c.assume(first_round || keys <= 20 * s.n * a / s.v);
  c.conclude(collision_bits(c, s, keys, c.ratio(4, 3) / (a * a)) <=
             c.pick(27, 26) * c.real("c") * s.n * r / a);
}

void collisions_in_last_round(Claim& c, Setting& s) {
  const Term r = c.real("r");
  const Term a = c.real("a_next");
  c.assume(r >= 1024);
  c.assume_unless_twin(a < r);
  c.conclude(collision_bits(c, s, s.n - s.keys_so_far(a), c.ratio(7, 3) / (r * r)) <=
             47 * c.real("c") * s.n);
}

void collisions_sum(Claim& c, Setting& s) {
  const Logged a = s.at_least("a_j", 1024);
  const Term next = next_iterate(c, s, a);
  const Term sum = c.real("sum");
  const Term r = c.real("r");
  const int factor = c.pick(2, 1);
  c.assume(r >= 1024 && next >= r && sum * a.value <= factor);
  c.conclude((sum + 1 / next) * next <= factor && r * (sum + 1 / next) <= factor);
}

void total_space(Claim& c, Setting& s) {
  const Term table = c.real("table");
  const Term log_r = c.real("log_r");
  const Term each = c.real("c");
  c.assume(log_r >= 10 && each > 0);
  c.assume(table <= s.n * s.v || table <= s.n * (s.v + 2 * log_r + c.ratio(145, 100)));
  const Term total = table + s.n / 300'000 + 2 * 27 * each * s.n + 47 * each * s.n;
  c.conclude(total <= s.n * s.v + c.pick(2, 1) * s.n * log_r + (2 + 101 * each) * s.n);
}

}  // namespace

Obligations space_obligations() {
  return {
      paper_claim("table/early-rounds",
                  "If n_1 >= n/2, the table of round j <= l takes at most "
                  "nv - 18 n a_(j+1) + 2.45 n <= nv bits.",
                  table_in_early_round),
      paper_claim("table/last-round", "The last table takes at most nv + 2n log r + 1.45 n bits.",
                  table_in_last_round),
      paper_claim("functions/index",
                  "For t >= 20, the log of the expected (1 - 2^-t)^-n tries for a perfect "
                  "function is at most 1.45 n / 2^t.",
                  function_index),
      paper_claim("functions/rate", "2^t_j = a_j^2 for j <= l, and 2^t_(l+1) = r^2.",
                  rate_is_inverse_square),
      paper_claim("functions/rates-sum",
                  "2^-t_1 + ... + 2^-t_j <= (4/3) / a_j^2 for j <= l, by induction.", rates_sum),
      paper_claim("functions/sum",
                  "All l + 1 rates sum to at most (7/3) / r^2, so all indices take at most "
                  "n / 300,000 bits.",
                  functions_sum),
      paper_claim("collisions/early-rounds",
                  "At c log n bits each, the collisions of round j <= l take at most "
                  "27 c n r / a_j bits in expectation.",
                  collisions_in_early_round),
      paper_claim("collisions/last-round",
                  "The collisions of the last round take at most 47 c n bits in expectation.",
                  collisions_in_last_round),
      paper_claim("collisions/sum",
                  "1/a_1 + ... + 1/a_j <= 2/a_j by induction, so the r / a_j sum to at most 2.",
                  collisions_sum),
      paper_claim("total",
                  "Table, functions and collisions take at most nv + 2n log r + (2 + 101 c) n "
                  "bits in expectation.",
                  total_space),
  };
}

}  // namespace keyless::proofs
