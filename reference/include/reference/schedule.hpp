// Lines 1 and 3 to 6 of Algorithm 1: how many keys each round takes, and with what fingerprints.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

namespace keyless::reference {

struct Round {
  std::uint64_t keys = 0;         // n_j
  unsigned fingerprint_bits = 0;  // t_j
};

using Schedule = std::vector<Round>;

/// The n_j of a round that lasts until the caller reduces the universe.
inline constexpr std::uint64_t until_reduced = std::numeric_limits<std::uint64_t>::max();

/// Throws `std::invalid_argument` unless there is a round and the t_j fall strictly. Algorithm 1
/// also allows t_(l+1) = t_l, when log^(l) n = log(n) / v: give those two rounds as one.
void validate(const Schedule& schedule);

/// A round as the paper prints it, in real numbers.
struct PaperRound {
  double share = 0;             // n_j / n
  double fingerprint_bits = 0;  // t_j
};

/// The paper's formulas, whatever they give. They take log n, because no n that fits a word makes
/// them usable. Throws `std::invalid_argument` unless log n > 1 and v >= 1.
std::vector<PaperRound> printed_schedule(double log_n, double value_bits);

/// The same, but throws `std::domain_error`, with every reason, where the formulas give nonsense or
/// the paper's conditions (n_1 >= n/2 and v <= log n / 1024) fail.
std::vector<PaperRound> paper_schedule(double log_n, double value_bits);

}  // namespace keyless::reference
