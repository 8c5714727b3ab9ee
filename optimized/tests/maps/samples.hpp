// Keys and values that a test can compute again instead of keeping.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include <keyless/keyless.hpp>

#include "hash/mixer.hpp"

namespace keyless::test {

/// Different for different `i`.
template <class Key>
Key sample_key(std::uint64_t i) {
  const std::uint64_t word = detail::random_word(1, i);
  if constexpr (std::is_same_v<Key, std::string>) {
    return std::to_string(word);
  } else {
    return word;
  }
}

inline std::uint64_t sample_value(std::uint64_t i, unsigned value_bits) {
  return detail::random_word(2, i) >> (64 - value_bits);
}

/// Inserts the samples [first, end).
template <class Map>
void insert_samples(Map& map, std::uint64_t first, std::uint64_t end) {
  const unsigned value_bits = map.options().value_bits;
  for (std::uint64_t i = first; i < end; ++i) {
    map.insert(sample_key<typename Map::key_type>(i), sample_value(i, value_bits));
  }
}

/// How many of the samples [first, end) do not have their values.
template <class Map>
std::uint64_t wrong_samples(const Map& map, std::uint64_t first, std::uint64_t end) {
  const unsigned value_bits = map.options().value_bits;
  std::uint64_t wrong = 0;
  for (std::uint64_t i = first; i < end; ++i) {
    const auto key = sample_key<typename Map::key_type>(i);
    const std::uint64_t value = sample_value(i, value_bits);
    wrong += map.get(key) != value || map.find(key) != value ? 1 : 0;
  }
  return wrong;
}

template <class Map>
double bits_above_values(const Map& map) {
  return 8.0 * static_cast<double>(map.memory_bytes()) / static_cast<double>(map.capacity()) -
         map.options().value_bits;
}

template <class Failure>
auto fails_with(const char* words) {
  return testing::ThrowsMessage<Failure>(testing::HasSubstr(words));
}

}  // namespace keyless::test
