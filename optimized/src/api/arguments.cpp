#include "api/arguments.hpp"

#include <string>

#include <keyless/errors.hpp>

namespace keyless::detail {
namespace {

void check_all(const char* what, std::span<const std::uint64_t> numbers, unsigned bits) {
  if (bits >= 64) return;
  for (const std::uint64_t number : numbers) {
    if (!fits(number, bits)) throw_too_wide(what, number, bits);
  }
}

}  // namespace

void throw_too_wide(const char* what, std::uint64_t number, unsigned bits) {
  throw ArgumentError("the " + std::string(what) + " " + std::to_string(number) +
                      " is too wide: " + what + "_bits is " + std::to_string(bits));
}

void throw_full(const Shape& shape) {
  throw CapacityError("the map is full: its capacity is " + std::to_string(shape.capacity));
}

void check_keys(const Shape& shape, std::span<const std::uint64_t> keys) {
  check_all("key", keys, shape.key_bits);
}

void check_values(const Shape& shape, std::span<const std::uint64_t> values) {
  check_all("value", values, shape.value_bits);
}

void check_same_length(std::size_t keys, std::size_t values) {
  if (keys == values) return;
  throw ArgumentError("the batch has " + std::to_string(keys) + " keys, but " +
                      std::to_string(values) + " values");
}

void check_room(const Shape& shape, std::uint64_t size, std::size_t batch) {
  if (batch <= shape.capacity - size) return;
  throw CapacityError("the batch has " + std::to_string(batch) +
                      " keys, but the map has room for " + std::to_string(shape.capacity - size) +
                      ": its capacity is " + std::to_string(shape.capacity));
}

}  // namespace keyless::detail
