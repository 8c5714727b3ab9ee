#include "reference/space.hpp"

#include <cmath>

namespace keyless::reference {

// Factor by factor: a difference of log-factorials would lose every digit in a universe of 2^60.
double log_binomial(double universe, std::uint64_t count) {
  double bits = 0;
  for (std::uint64_t i = 0; i < count; ++i) {
    const auto taken = static_cast<double>(i);
    bits += std::log2((universe - taken) / (taken + 1));
  }
  return bits;
}

}  // namespace keyless::reference
