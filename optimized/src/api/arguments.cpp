#include "api/arguments.hpp"

#include <string>

#include <keyless/errors.hpp>

#include "api/reshape.hpp"

namespace keyless::detail {

void throw_too_wide(const char* what, std::uint64_t number, unsigned bits) {
  throw ArgumentError("the " + std::string(what) + " " + std::to_string(number) +
                      " is too wide: " + what + "_bits is " + std::to_string(bits));
}

void throw_full(const Plan& plan) {
  const bool can_reserve = reserve_limit_of(plan) > plan.capacity();
  throw CapacityError("the map is full: its capacity is " + std::to_string(plan.capacity()) +
                      (can_reserve ? "; reserve() can raise it" : ""));
}

void check_value_length(const Shape& shape, std::size_t count, std::size_t bytes) {
  const std::size_t each = (shape.value_bits + 7) / 8;
  if (bytes == count * each) return;
  throw ArgumentError("the span has " + std::to_string(bytes) + " bytes, but must have " +
                      std::to_string(count * each) + ": a value of " +
                      std::to_string(shape.value_bits) + " bits takes " + std::to_string(each));
}

void check_value_bytes(const Shape& shape, std::size_t count, std::span<const std::byte> values) {
  check_value_length(shape, count, values.size());
  if (shape.value_bits % 8 == 0) return;
  const std::size_t each = shape.value_bits / 8 + 1;
  for (std::size_t end = each; end <= values.size(); end += each) {
    if (fits(std::to_integer<unsigned>(values[end - 1]), shape.value_bits % 8)) continue;
    throw ArgumentError("a value's last byte is too wide: value_bits is " +
                        std::to_string(shape.value_bits));
  }
}

void check_threads(unsigned threads) {
  if (threads == 0) throw ArgumentError("threads is 0, but must be at least 1");
}

void check_same_length(std::size_t keys, std::size_t values) {
  if (keys == values) return;
  throw ArgumentError("the batch has " + std::to_string(keys) + " keys, but " +
                      std::to_string(values) + " values");
}

void check_found(std::size_t keys, std::span<const std::uint8_t> found) {
  if (found.empty() || found.size() == keys) return;
  throw ArgumentError("the batch has " + std::to_string(keys) + " keys, but `found` has " +
                      std::to_string(found.size()) + " places");
}

void check_room(const Plan& plan, std::uint64_t size, std::size_t batch) {
  if (batch <= plan.capacity() - size) return;
  throw CapacityError("the batch has " + std::to_string(batch) +
                      " keys, but the map has room for " + std::to_string(plan.capacity() - size) +
                      ": its capacity is " + std::to_string(plan.capacity()));
}

}  // namespace keyless::detail
