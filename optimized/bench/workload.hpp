// The keys that the benchmarks store, with their values and the queries to ask.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hash/digest.hpp"
#include "hash/mixer.hpp"

namespace keyless::bench {

/// Distinct indices give distinct keys.
inline std::uint64_t random_key(std::uint64_t index) { return detail::random_word(1, index); }

/// A key as one word, for the peers that take nothing else.
inline std::uint64_t word_of(std::uint64_t key) { return key; }
inline std::uint64_t word_of(const std::string& key) { return detail::digest_of(key, 0).low; }

/// A key's place in a bare array of `count` cells.
template <class Key>
std::uint64_t cell_of(const Key& key, std::uint64_t count) {
  return detail::multiply_high(word_of(key) * detail::first_multiplier, count);
}

/// A key's value depends on its cell alone, so that even a bare array can answer correctly.
template <class Key>
std::uint64_t value_of(const Key& key, std::uint64_t count, unsigned value_bits) {
  return detail::random_word(2, cell_of(key, count)) >> (64 - value_bits);
}

template <class Key>
struct Workload {
  std::vector<Key> keys;  // distinct
  unsigned key_bits = 64;
  unsigned value_bits = 0;
  std::vector<std::uint64_t> values;
  std::vector<Key> queries;  // present keys, drawn at random
  std::vector<std::uint64_t> answers;
};

/// Queries are timed in passes, of which the first only warms the caches.
inline constexpr std::size_t query_passes = 4;
inline constexpr std::size_t queries_per_pass = std::size_t{1} << 18;

/// Makes a workload when a benchmark first asks for it.
template <class Key>
class WorkloadSource {
 public:
  /// `name` is "words" for string keys, and "31-mers" or a number of random keys for integers.
  explicit WorkloadSource(std::string name) : name_(std::move(name)) {}

  const Workload<Key>& get(unsigned value_bits);

 private:
  std::string name_;
  std::optional<Workload<Key>> workload_;
};

}  // namespace keyless::bench
