// How the benchmarks measure time and memory.
#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

namespace keyless::bench {

template <class Work>
double nanoseconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

/// The sample that has a share `rank` of the others below it. Reorders the samples.
double quantile(std::vector<float>& samples, double rank);

inline double per_key(double amount, std::uint64_t keys) {
  return amount / static_cast<double>(keys);
}

inline double bits_above_values(std::uint64_t bytes, std::uint64_t keys, unsigned value_bits) {
  return per_key(8.0 * static_cast<double>(bytes), keys) - value_bits;
}

/// Throws unless `wrong` is 0, which ends the whole run.
void require_no_wrong_answers(std::uint64_t wrong);

/// What the process has taken since the meter was made. Linux and glibc only.
class MemoryMeter {
 public:
  MemoryMeter();

  /// Bytes that `malloc` has handed out and not got back, with its own overhead.
  [[nodiscard]] std::uint64_t heap_bytes() const;
  /// The highest that resident memory has been, without the program's own code.
  [[nodiscard]] std::uint64_t peak_resident_bytes() const;

 private:
  std::uint64_t heap_at_start_;
  std::uint64_t resident_at_start_;
};

}  // namespace keyless::bench
