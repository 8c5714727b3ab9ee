// Sections 3 and 4: the algebra of both lower bounds. The encoding arguments that lead to it are
// premises. In them c stands for the O(1) in the exponent, and dn for the O(n).
#include "paper/paper.hpp"
#include "paper/setting.hpp"

namespace keyless::proofs {
namespace {

/// The union bound on B meeting another key set, and the m^2 / u that it is compared with.
std::pair<Term, Term> incremental_union_bound(Claim& c, Setting& s) {
  const Term u = c.real("u");
  const Term m = s.n - s.n / s.v;
  c.assume(s.n >= 2 && u >= s.n * s.n * s.n);
  return {s.n / s.v / (u / m - 1), m * m / u};
}

void incremental_feasible(Claim& c, Setting& s) {
  const auto [chance, bound] = incremental_union_bound(c, s);
  c.assume(s.v >= c.pick(3, 2));
  c.conclude(chance <= bound);
}

void incremental_feasible_as_printed(Claim& c, Setting& s) {
  const auto [chance, bound] = incremental_union_bound(c, s);
  c.assume(s.v == c.pick(2, 3));
  c.conclude(chance > bound && chance <= 2 * bound);
}

void incremental_exponent(Claim& c, Setting& s) {
  const Term x = c.real("x");
  const Term d = c.real("d");
  const Term size = s.n * s.v + (x - d) * s.n;
  c.assume(x >= 0 && d >= 0 && s.v > 1);
  c.assume_unless_twin(s.v >= 2);
  c.conclude(size / (s.n - s.n / s.v) - s.v <= 2 * x + 2);
}

/// Assumes x >= gain / 2^exponent.
void assume_encoding_bound(Claim& c, Setting& s, const Term& x, const Logged& gain,
                           const Term& exponent) {
  const Logged waste = s.logs.of(x);
  const Logged loss = s.logs.two_to(exponent);
  c.assume(x * loss.value >= gain.value);
  s.logs.monotone(waste * loss, gain);
  s.logs.tangent(waste, s.logs.two_to(1));
}

void incremental_closing(Claim& c, Setting& s) {
  const Logged r = s.logs.of(c.real("r"));
  const Term x = c.real("x");
  const Term exponent = c.real("exponent");
  c.assume(r.value > 0 && exponent <= 2 * x + 2);
  assume_encoding_bound(c, s, x, r, exponent + c.real("c"));
  c.conclude(x >= (r.log - c.real("c") - 2) / c.pick(3, 1));
}

void incremental_omega(Claim& c, Setting& s) {
  const Term log_r = c.real("log_r");
  const Term offset = c.real("c") + 2 + 3 * c.real("d");
  const Term size = c.real("S");
  c.assume(offset >= 2 && log_r > 0 && size >= s.n * s.v + s.n * (log_r - offset) / 3);
  c.assume_unless_twin(log_r >= 2 * offset);
  c.conclude(size >= s.n * s.v + s.n * log_r / 6);
}

void dynamic_feasible(Claim& c, Setting& s) {
  const Term u = c.real("u");
  c.assume(s.n >= 2 && u >= s.n * s.n * s.n);
  const Term chance = s.n / 2 / (2 * u / s.n - 2);
  c.conclude(chance <= s.n * s.n / (c.pick(2, 4) * u) && (2 * u / s.n - 1) * chance <= s.n);
  c.conclude((u - s.n / 2) / (s.n / 2 * (s.n + 1)) >= s.n / 2);
}

void dynamic_closing(Claim& c, Setting& s) {
  const Logged log_n = s.at_least("log_n", 1);
  const Term d = c.real("d");
  const Term x = c.real("x");
  const Term size = s.n * s.v + (x / 2 - d) * s.n;
  c.assume(d >= 0);
  assume_encoding_bound(c, s, x, log_n, (2 * size - 2 * s.n * s.v) / s.n + c.real("c"));
  c.conclude(size >= s.n * s.v + s.n * (log_n.log - c.real("c")) / c.pick(4, 1) - d * s.n);
}

}  // namespace

Obligations lower_bound_obligations() {
  return {
      paper_claim("incremental-bound/feasible",
                  "(n/v) / (u/m - 1) <= m^2 / u for m = n - n/v, u >= n^3 and v >= 3.",
                  incremental_feasible),
      paper_claim("incremental-bound/feasible-as-printed",
                  "At v = 2 that union bound exceeds m^2 / u, by a factor of at most 2.",
                  incremental_feasible_as_printed),
      paper_claim("incremental-bound/exponent",
                  "With S = nv + (x - d) n, S/m - v <= 2x + 2 for v >= 2. (At v = 1, m is 0.)",
                  incremental_exponent),
      paper_claim("incremental-bound/closing",
                  "x >= r / 2^(S/m - v + c) gives x >= (log r - c - 2) / 3.", incremental_closing),
      paper_claim("incremental-bound/omega",
                  "So S >= nv + n log(r) / 6, once log r >= 2 (c + 2 + 3d) lets the bound absorb "
                  "its -O(n).",
                  incremental_omega),
      paper_claim("dynamic-bound/feasible",
                  "For u >= n^3, a tuple stops being feasible with probability at most n^2 / 2u, "
                  "at most n do in expectation, and each index saves at least log(n) - 1 bits.",
                  dynamic_feasible),
      paper_claim("dynamic-bound/closing",
                  "S >= nv + (n/2) log(n) / 2^(2 (S - nv) / n + c) - dn gives "
                  "S >= nv + n (log log n - c) / 4 - dn.",
                  dynamic_closing),
  };
}

}  // namespace keyless::proofs
