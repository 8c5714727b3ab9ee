// The random decisions of a generator, drawn from a seed or read from a fuzzer's input.
#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>

#include "hash/mixer.hpp"

namespace keyless::differential {

/// Where a generator's decisions come from: a seed, or the bytes of a fuzzer's input. The same
/// source gives the same decisions under every compiler, provided that no expression makes two.
class Choices {
 public:
  explicit Choices(std::uint64_t seed) : seed_(detail::random_word(seed, 0)) {}
  /// Takes as few bytes as each decision needs, and zeros after the last.
  explicit Choices(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  /// From 0 to `most`.
  std::uint64_t up_to(std::uint64_t most) {
    const std::uint64_t number = bytes_ ? take_bytes(most) : detail::random_word(seed_, drawn_++);
    return most == ~std::uint64_t{0} ? number : number % (most + 1);
  }

  std::uint64_t word() { return up_to(~std::uint64_t{0}); }
  std::uint64_t below(std::uint64_t count) { return up_to(count - 1); }
  bool one_in(std::uint64_t count) { return below(count) == count - 1; }

  unsigned between(unsigned least, unsigned most) {
    return least + static_cast<unsigned>(up_to(most - least));
  }

  /// From 0 to `most`, with each order of magnitude about as likely as the next.
  std::uint64_t magnitude(std::uint64_t most) {
    const unsigned shift = between(0, static_cast<unsigned>(std::bit_width(most | 1)) - 1);
    const std::uint64_t top = most >> shift;
    return top - up_to(top / 2 + top % 2);
  }

  template <class T>
  T among(std::initializer_list<T> options) {
    return options.begin()[below(options.size())];
  }

  /// Only bytes run out.
  [[nodiscard]] bool spent() const { return bytes_ && bytes_->empty(); }
  /// The bytes that no decision has taken.
  [[nodiscard]] std::span<const std::uint8_t> rest() const {
    return bytes_.value_or(std::span<const std::uint8_t>());
  }

 private:
  std::uint64_t take_bytes(std::uint64_t most) {
    std::uint64_t number = 0;
    for (; most != 0 && !spent(); most >>= 8) {
      number = (number << 8) | bytes_->front();
      bytes_ = bytes_->subspan(1);
    }
    return number;
  }

  std::optional<std::span<const std::uint8_t>> bytes_;
  std::uint64_t seed_ = 0;
  std::uint64_t drawn_ = 0;
};

}  // namespace keyless::differential
