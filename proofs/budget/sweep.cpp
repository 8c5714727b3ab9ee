#include "budget/sweep.hpp"

#include <array>
#include <bit>
#include <numeric>
#include <set>

#include "catalog.hpp"

namespace keyless::proofs {
namespace {

constexpr std::uint64_t two_to_the(unsigned exponent) { return std::uint64_t{1} << exponent; }

/// Powers of 10 and of 16, and both sides of the second bucket and the second segment.
std::set<std::uint64_t> swept_capacities() {
  std::set<std::uint64_t> capacities{
      2, 32, 33, 56, 57, two_to_the(20) + 1, two_to_the(21), two_to_the(21) + 1};
  for (const std::uint64_t base : {10, 16}) {
    for (std::uint64_t n = 1; n <= max_capacity; n *= base) capacities.insert(n);
  }
  return capacities;
}

/// 0 stands for strings.
constexpr std::array<unsigned, 7> swept_key_bits{64, 0, 48, 64, 32, 20, 8};
constexpr std::array<unsigned, 9> swept_check_bits{0, 0, 8, 0, 1, 0, 16, 0, 32};

}  // namespace

std::vector<detail::Shape> swept_shapes(EngineKind engine) {
  std::vector<unsigned> value_widths(detail::max_word_value_bits);
  std::iota(value_widths.begin(), value_widths.end(), 1);
  if (engine == EngineKind::stable) {
    value_widths.insert(value_widths.end(), {65, 128, 1000, max_stable_value_bits});
  }
  std::vector<detail::Shape> shapes;
  for (const std::uint64_t capacity : swept_capacities()) {
    const auto least_key_bits = static_cast<unsigned>(std::bit_width(capacity - 1));
    for (const unsigned value_bits : value_widths) {
      const unsigned key_bits = swept_key_bits[shapes.size() % swept_key_bits.size()];
      const bool strings = key_bits == 0;
      shapes.push_back({engine, strings ? KeyKind::string : KeyKind::integer, capacity, value_bits,
                        strings ? 64 : std::max(key_bits, least_key_bits),
                        swept_check_bits[shapes.size() % swept_check_bits.size()]});
    }
  }
  return shapes;
}

std::vector<detail::Shape> swept_growing_shapes() {
  std::vector<detail::Shape> shapes;
  for (const unsigned value_bits : {1, 32, 64}) {
    shapes.push_back({EngineKind::growing, KeyKind::integer, two_to_the(36), value_bits});
  }
  for (const std::uint64_t ceiling : {1ULL << 20, 10'000'000ULL, 1ULL << 24, 100'000'000ULL,
                                      1ULL << 30, 1ULL << 32, 10'000'000'000ULL, 1ULL << 40}) {
    shapes.push_back({EngineKind::growing, KeyKind::integer, ceiling, 32});
  }
  shapes.push_back({EngineKind::growing, KeyKind::integer, two_to_the(36), 32, 64, 8});
  shapes.push_back({EngineKind::growing, KeyKind::string, two_to_the(36), 32, 64, 8});
  return shapes;
}

std::vector<detail::Plan> swept_shrunk_plans() {
  const detail::EngineRow& row = detail::row_of(EngineKind::growing);
  std::vector<detail::Plan> plans;
  for (std::uint64_t size = 1; size <= 1'000'000'000; size *= 10) {
    for (const std::uint64_t capacity : {size, size + size / 10 + 1, 4 * size}) {
      const KeyKind keys = plans.size() % 2 == 0 ? KeyKind::integer : KeyKind::string;
      const unsigned check_bits = plans.size() % 5 == 0 ? 5 : 0;
      plans.push_back(row.shrunk_plan(detail::make_plan({row.kind, keys, 0, 32}), size,
                                      {capacity, check_bits}));
    }
  }
  return plans;
}

std::vector<detail::Plan> swept_reserved_plans() {
  std::vector<detail::Plan> plans = swept_shrunk_plans();
  for (const EngineKind engine : {EngineKind::incremental, EngineKind::dynamic}) {
    const std::vector<detail::Shape> shapes = swept_shapes(engine);
    for (std::size_t i = 0; i < shapes.size() && shapes[i].capacity <= 1'000'000'000; i += 31) {
      plans.push_back(detail::make_plan(shapes[i]));
    }
  }
  for (detail::Plan& plan : plans) {
    const std::uint64_t limit = detail::row_of(plan.shape.engine).reserve_limit(plan);
    plan.reserved = std::min(plan.shape.capacity / 10 + 1, limit - plan.shape.capacity);
  }
  std::erase_if(plans, [](const detail::Plan& plan) { return plan.reserved == 0; });
  return plans;
}

std::string label_of(const detail::Plan& plan) {
  std::string label = label_of(plan.shape);
  if (plan.reserved > 0) label.insert(0, std::string(name_of(plan.shape.engine)) + "-");
  if (plan.inherited > 0) label += "-from" + std::to_string(plan.inherited);
  if (plan.reserved > 0) label += "-to" + std::to_string(plan.capacity());
  return label;
}

std::string label_of(const detail::Shape& shape) {
  const bool strings = shape.keys == KeyKind::string;
  return "n" + std::to_string(shape.capacity) + "-v" + std::to_string(shape.value_bits) + "-" +
         (strings ? "string" : "int" + std::to_string(shape.key_bits)) + "-c" +
         std::to_string(shape.check_bits);
}

}  // namespace keyless::proofs
