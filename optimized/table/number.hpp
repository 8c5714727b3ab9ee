// Reads the whole numbers in a table's text, which may have up to 4,096 bits.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace keyless::table {

/// Whether `text` is like 1,000 or 12,345,678, with this separator.
bool is_in_thousands(std::string_view text, char separator);

/// "1.25e6" as "1250000". Any other text is returned as it is.
std::string without_exponent(std::string_view spelling);

/// Reads one to 19 decimal digits, as nearly every number is written. False for any other text.
inline bool parse_digits(std::string_view text, std::uint64_t& number) {
  number = 0;
  for (const char c : text) {
    const unsigned digit = static_cast<unsigned char>(c) - unsigned{'0'};
    if (digit > 9) return false;
    number = number * 10 + digit;
  }
  return !text.empty() && text.size() <= 19;
}

/// A whole number from 0 to 2^4096 - 1.
class Number {
 public:
  static constexpr unsigned max_bits = 4096;

  /// Reads decimal, hexadecimal after "0x", or a spelling such as 12.0 or 1e+05 that is certainly
  /// exact. White space around it is ignored. Returns what is wrong with the text, or "" if
  /// nothing.
  [[nodiscard]] std::string_view parse(std::string_view text);

  void assign(std::uint64_t value) {
    words_[0] = value;
    used_ = 1;
  }
  /// From at most `max_bits` / 8 bytes, least significant first.
  void assign(std::span<const std::byte> bytes);
  /// The reverse. The number must fit.
  void copy_to(std::span<std::byte> bytes) const;

  [[nodiscard]] std::uint64_t low_word() const { return words_[0]; }
  /// The position of the highest one bit, from 1; 0 for zero.
  [[nodiscard]] unsigned bits() const {
    return 64 * (used_ - 1) + static_cast<unsigned>(std::bit_width(words_[used_ - 1]));
  }
  /// Of a number other than zero.
  [[nodiscard]] unsigned trailing_zeros() const;
  /// The 64 bits from `bit` up.
  [[nodiscard]] std::uint64_t word_from_bit(unsigned bit) const;
  /// "0x" and as many digits as `width` bits need.
  [[nodiscard]] std::string hex(unsigned width) const;

  friend bool operator==(const Number& a, const Number& b);

 private:
  [[nodiscard]] std::uint64_t word(std::size_t i) const { return i < used_ ? words_[i] : 0; }
  [[nodiscard]] bool append_digits(std::string_view digits, unsigned base);
  [[nodiscard]] std::string_view parse_scaled(std::string_view text);

  std::array<std::uint64_t, max_bits / 64> words_{};  // least significant first
  unsigned used_ = 1;                                 // the top word is zero only in zero
};

}  // namespace keyless::table
