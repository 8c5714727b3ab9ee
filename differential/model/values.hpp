// What a script's values stand for when they are passed as bytes.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <vector>

#include "model/mismatch.hpp"
#include "model/script.hpp"

namespace keyless::differential {

inline constexpr std::size_t most_value_bytes = max_stable_value_bits / 8;

inline bool all_fit(std::span<const std::uint64_t> numbers, unsigned bits) {
  return std::all_of(numbers.begin(), numbers.end(),
                     [&](std::uint64_t number) { return number <= largest_of(bits); });
}

/// Word i of a wide value is the number, rotated by i bits. So 0 stands for zeros, which is what a
/// slot holds before it is used.
inline Value word_of(Value value, unsigned bits, std::size_t i) {
  return std::rotl(value, static_cast<int>(i)) & largest_of(bits - 64 * static_cast<unsigned>(i));
}

// These two avoid `memcpy` of a varying length, which is a slow call under ASan.

inline Value load_word(std::span<const std::byte> bytes) {
  Value word = 0;
  if (bytes.size() >= 8) {
    std::memcpy(&word, bytes.data(), 8);
    return word;
  }
  for (std::size_t i = bytes.size(); i-- > 0;) word = word << 8 | static_cast<Value>(bytes[i]);
  return word;
}

inline void store_word(Value word, std::span<std::byte> bytes) {
  if (bytes.size() >= 8) {
    std::memcpy(bytes.data(), &word, 8);
    return;
  }
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<std::byte>(word >> 8 * i);
}

inline void put_value(Value value, unsigned bits, std::span<std::byte> bytes) {
  for (std::size_t at = 0; at < bytes.size(); at += 8) {
    store_word(word_of(value, bits, at / 8), bytes.subspan(at));
  }
}

/// The values, end to end.
inline std::vector<std::byte> value_bytes(std::span<const Value> values, unsigned bits) {
  const std::size_t each = (bits + 7) / 8;
  std::vector<std::byte> bytes(values.size() * each);
  for (std::size_t i = 0; i < values.size(); ++i) {
    put_value(values[i], bits, std::span(bytes).subspan(i * each, each));
  }
  return bytes;
}

/// The number that these bytes stand for. If there is none, one that their first word is not.
inline Value value_of(std::span<const std::byte> bytes, unsigned bits) {
  const Value value = load_word(bytes);
  for (std::size_t at = 0; at < bytes.size(); at += 8) {
    if (load_word(bytes.subspan(at)) != word_of(value, bits, at / 8)) return ~value;
  }
  return value;
}

/// What a batch has found for each key.
using Findings = std::vector<std::optional<Value>>;

inline std::vector<Value> values_or_zeros(const Findings& findings) {
  std::vector<Value> values;
  values.reserve(findings.size());
  for (const std::optional<Value>& finding : findings) values.push_back(finding.value_or(0));
  return values;
}

inline std::optional<Value> finding_of(std::uint8_t found, Value value) {
  expect(found == 1 || (found == 0 && value == 0), "an absent key's answer is not 0");
  return found == 1 ? std::optional(value) : std::nullopt;
}

/// Runs `find(out, found)`, which returns a count, with a span of words or of bytes for `out`.
template <class Find>
Findings found_by(std::size_t keys, unsigned bits, Find find) {
  const std::size_t each = (bits + 7) / 8;
  const bool in_bytes = bits > 64 || keys % 3 == 0;
  std::vector<Value> words(in_bytes ? 0 : keys, largest_of(64));
  std::vector<std::byte> bytes(in_bytes ? keys * each : 0, std::byte{0xff});
  std::vector<std::uint8_t> found(keys, 2);
  std::size_t count = in_bytes ? find(std::span(bytes), found) : find(std::span(words), found);
  Findings findings(keys);
  for (std::size_t i = 0; i < keys; ++i) {
    const Value value =
        in_bytes ? value_of(std::span(bytes).subspan(i * each, each), bits) : words[i];
    findings[i] = finding_of(found[i], value);
    count -= found[i];
  }
  expect(count == 0, "a batch miscounts the keys that it has found");
  return findings;
}

}  // namespace keyless::differential
