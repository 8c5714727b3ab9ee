#pragma once

#include <cstdint>
#include <memory>
#include <span>

namespace keyless::detail {

/// XXH3-64.
std::uint64_t checksum_of(std::span<const std::uint8_t> bytes, std::uint64_t seed = 0);

/// The same for bytes that arrive in pieces.
class RunningChecksum {
 public:
  RunningChecksum();
  ~RunningChecksum();

  void restart(std::uint64_t seed = 0);
  void add(std::span<const std::uint8_t> piece);
  [[nodiscard]] std::uint64_t value() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace keyless::detail
