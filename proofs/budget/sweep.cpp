#include "budget/sweep.hpp"

#include <array>
#include <bit>

namespace keyless::proofs {
namespace {

constexpr std::uint64_t two_to_the(unsigned exponent) { return std::uint64_t{1} << exponent; }

/// Round numbers, and those around the second bucket and the second segment.
constexpr auto swept_capacities = std::to_array<std::uint64_t>(
    {1, 2, 20, 64, 300, 1'000, 10'000, 100'000, 1'000'000, two_to_the(21) + 1, 10'000'000,
     100'000'000, 1'000'000'000, two_to_the(32), two_to_the(36) - 1, two_to_the(40)});

/// 0 stands for strings.
constexpr std::array<unsigned, 7> swept_key_bits{64, 0, 48, 64, 32, 20, 8};
constexpr std::array<unsigned, 9> swept_check_bits{0, 0, 8, 0, 1, 0, 16, 0, 32};

}  // namespace

std::vector<detail::Shape> swept_shapes(detail::EngineKind engine) {
  std::vector<detail::Shape> shapes;
  for (const std::uint64_t capacity : swept_capacities) {
    const auto least_key_bits = static_cast<unsigned>(std::bit_width(capacity - 1));
    for (unsigned value_bits = 1; value_bits <= 64; ++value_bits) {
      const unsigned key_bits = swept_key_bits[shapes.size() % swept_key_bits.size()];
      const bool strings = key_bits == 0;
      shapes.push_back({engine, strings ? detail::KeyKind::string : detail::KeyKind::integer,
                        capacity, value_bits, strings ? 64 : std::max(key_bits, least_key_bits),
                        swept_check_bits[shapes.size() % swept_check_bits.size()]});
    }
  }
  return shapes;
}

std::string label_of(const detail::Shape& shape) {
  const bool strings = shape.keys == detail::KeyKind::string;
  return "n" + std::to_string(shape.capacity) + "-v" + std::to_string(shape.value_bits) + "-" +
         (strings ? "string" : "int" + std::to_string(shape.key_bits)) + "-c" +
         std::to_string(shape.check_bits);
}

}  // namespace keyless::proofs
