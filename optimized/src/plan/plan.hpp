// A plan is everything about a map's layout that is chosen before the first key arrives.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include <keyless/options.hpp>

namespace keyless::detail {

// The numbers are those of the file format.
enum class EngineKind : std::uint8_t { incremental = 1, stable = 2, dynamic = 3 };
enum class KeyKind : std::uint8_t { integer = 1, string = 2 };

std::string_view name_of(EngineKind engine);  // "incremental", "stable" or "dynamic"
std::string_view name_of(KeyKind keys);       // "int" or "string"

template <class KeyView>
inline constexpr KeyKind kind_of =
    std::is_same_v<KeyView, std::uint64_t> ? KeyKind::integer : KeyKind::string;

inline constexpr std::uint64_t max_capacity = std::uint64_t{1} << 40;
inline constexpr unsigned max_check_bits = 32;
inline constexpr unsigned max_word_value_bits = 64;
inline constexpr unsigned max_stable_value_bits = 4096;
inline constexpr unsigned max_fingerprint_bits = 44;
inline constexpr std::uint32_t max_buckets = 1U << 19;  // in a segment
inline constexpr std::uint32_t max_segments = 1U << 22;

/// What the user asked for.
struct Shape {
  EngineKind engine = EngineKind::incremental;
  KeyKind keys = KeyKind::integer;
  std::uint64_t capacity = 0;  // n
  unsigned value_bits = 0;     // v
  unsigned key_bits = 64;
  unsigned check_bits = 0;

  friend bool operator==(const Shape&, const Shape&) = default;
};

inline bool is_stable(const Shape& shape) { return shape.engine == EngineKind::stable; }

Shape shape_of(EngineKind engine, KeyKind keys, const Options& options);

/// The bits of hash that stand for a key: `key_bits` for integers. For strings, enough of the
/// digest that two of n keys share it with probability under 2^-30.
unsigned identity_bits(const Shape& shape);

struct Round {
  std::uint64_t keys = 0;         // n_j
  unsigned fingerprint_bits = 0;  // t_j: the bits of a fingerprint beyond its bucket and slot

  friend bool operator==(const Round&, const Round&) = default;
};

/// Keys are hashed to `segments` parts, each of which runs the schedule on its own.
struct Plan {
  Shape shape;
  std::uint32_t segments = 1;
  std::uint32_t buckets = 1;  // in each segment
  std::vector<Round> rounds;  // the n_j sum to the capacity; the t_j fall strictly

  /// The size at which a segment leaves round `j` (from 0): its share of n_0 + ... + n_j, rounded
  /// up. The reduction runs when the next key needs a slot. No segment leaves the last round.
  [[nodiscard]] std::uint64_t round_end(std::size_t j) const;

  friend bool operator==(const Plan&, const Plan&) = default;
};

/// Each throws `ArgumentError`, naming the field, unless an engine can run the argument.
void validate(const Shape& shape);
void validate(const Plan& plan);

}  // namespace keyless::detail
