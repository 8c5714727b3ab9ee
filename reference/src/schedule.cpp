#include "reference/schedule.hpp"

#include <cmath>
#include <sstream>
#include <stdexcept>
#include <string>

namespace keyless::reference {

void validate(const Schedule& schedule) {
  if (schedule.empty()) throw std::invalid_argument("a schedule needs at least one round");
  for (std::size_t j = 1; j < schedule.size(); ++j) {
    if (schedule[j].fingerprint_bits >= schedule[j - 1].fingerprint_bits) {
      throw std::invalid_argument("t_" + std::to_string(j + 1) + " must be less than t_" +
                                  std::to_string(j));
    }
  }
}

std::vector<PaperRound> printed_schedule(double log_n, double value_bits) {
  if (!(log_n > 1 && value_bits >= 1 && std::isfinite(log_n + value_bits))) {
    throw std::invalid_argument("the paper's schedule needs n > 2 and v >= 1");
  }
  std::vector<PaperRound> rounds;
  double share_so_far = 0;
  // `iterated` is log^(j) n, so the loop ends after round l of line 1.
  for (double iterated = log_n; iterated >= log_n / value_bits;) {
    iterated = std::log2(iterated);
    const double share = 1 - share_so_far - 20 * iterated / value_bits;  // line 4
    rounds.push_back({share, 2 * iterated});                             // line 5
    share_so_far += share;
  }
  rounds.push_back({1 - share_so_far, 2 * std::log2(log_n / value_bits)});  // line 6
  return rounds;
}

std::vector<PaperRound> paper_schedule(double log_n, double value_bits) {
  std::vector<PaperRound> rounds = printed_schedule(log_n, value_bits);
  std::ostringstream faults;
  faults.precision(3);
  for (std::size_t j = 0; j < rounds.size(); ++j) {
    const auto [share, bits] = rounds[j];
    if (share < 0) faults << "; n_" << j + 1 << " = " << share << " n is negative";
    if (bits < 0) faults << "; t_" << j + 1 << " = " << bits << " is negative";
  }
  if (rounds[0].share >= 0 && rounds[0].share < 0.5) {
    faults << "; n_1 = " << rounds[0].share << " n is less than n/2";
  }
  if (value_bits > log_n / 1024) faults << "; v is more than log n / 1024 = " << log_n / 1024;
  if (faults.str().empty()) return rounds;
  throw std::domain_error("the paper's schedule is unusable: " + faults.str().substr(2));
}

}  // namespace keyless::reference
