#pragma once

#include <cstdint>
#include <optional>

namespace keyless {

/// What a map is built for. None of it can change afterwards.
struct Options {
  /// The most keys that the map will hold (n), up to 2^40.
  std::uint64_t capacity = 0;
  /// The width of a value (v): 1 to 64, or up to 4,096 in a `StableMap`.
  unsigned value_bits = 0;
  /// The width of an integer key, 1 to 64. Narrow keys make collisions cheaper.
  unsigned key_bits = 64;
  /// `find` gives a value for at most 2^-check_bits of absent keys. 0 to 32.
  unsigned check_bits = 0;
  /// Seeds the hash functions; random when absent. The same seed and operations give the same file.
  std::optional<std::uint64_t> seed = std::nullopt;
};

}  // namespace keyless
