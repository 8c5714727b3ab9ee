// The chance that none of a bucket's random functions is perfect. Exact fractions would have
// millions of digits, so this one bound is computed in floating point, with every operation rounded
// towards the safe side.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace keyless::proofs {

inline double rounded_down(double x) { return std::max(std::nextafter(x, 0.0), 0.0); }
inline double rounded_up(double x) { return std::nextafter(x, std::numeric_limits<double>::max()); }

inline double rounded_power(double base, std::uint64_t exponent, double (*round)(double)) {
  double result = 1;
  for (; exponent > 0; exponent /= 2, base = round(base * base)) {
    if (exponent % 2 == 1) result = round(result * base);
  }
  return result;
}

/// An upper bound, for a bucket among `buckets` that share `keys` keys and that tries `functions`
/// functions into `universe` cells. A load above `most_load` counts as a failure.
inline double search_failure_bound(std::uint64_t keys, std::uint64_t buckets,
                                   std::uint64_t functions, std::uint64_t universe,
                                   std::uint64_t most_load) {
  const auto fraction = [](std::uint64_t above, std::uint64_t below) {
    return rounded_down(static_cast<double>(above) / static_cast<double>(below));
  };
  if (buckets == 1) return 1;
  // All three are lower bounds.
  double has_load = rounded_power(fraction(buckets - 1, buckets), keys, rounded_down);
  double perfect = 1;
  double found = 0;
  for (std::uint64_t load = 0; load <= std::min({keys, universe, most_load}); ++load) {
    const double all_fail = rounded_power(rounded_up(1 - perfect), functions, rounded_up);
    found = rounded_down(found + rounded_down(has_load * rounded_down(1 - all_fail)));
    has_load = rounded_down(has_load * fraction(keys - load, (load + 1) * (buckets - 1)));
    perfect = rounded_down(perfect * fraction(universe - load, universe));
  }
  return rounded_up(1 - found);
}

}  // namespace keyless::proofs
