// Writes numbers as decimal text, quickly enough for the output of `get`.
#pragma once

#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>

namespace keyless::cli {

/// Enough for any 64-bit integer, and for the shortest text of any double.
inline constexpr std::size_t max_decimal_bytes = 32;

/// Writes the shortest text that reads back as `number`, and returns its end. It may use all
/// `max_decimal_bytes` at `out`.
template <class Number>
char* write_decimal(char* out, Number number) {
  return std::to_chars(out, out + max_decimal_bytes, number).ptr;
}

/// Up to eight digits are found side by side in one word, with no branch on their count.
inline char* write_decimal(char* out, std::uint64_t number) {
  static_assert(std::endian::native == std::endian::little);
  if (number >= 100'000'000) return write_decimal<std::uint64_t>(out, number);
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
  const std::uint64_t hundreds = (fours * 10'486 >> 20) & 0x0000007F0000007F;  // each / 100
  const std::uint64_t pairs = hundreds | (fours - hundreds * 100) << 16;
  const std::uint64_t tens = (pairs * 103 >> 10) & 0x000F000F000F000F;  // each / 10
  const std::uint64_t digits = tens | (pairs - tens * 10) << 8;
  const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
  const std::uint64_t text = (digits | 0x3030303030303030) >> 8 * zeros;
  std::memcpy(out, &text, sizeof text);
  return out + sizeof text - zeros;
}

}  // namespace keyless::cli
