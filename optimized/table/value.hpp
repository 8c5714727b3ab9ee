// Reads the value in a row of a table: an integer with a sign, or a fraction.
#pragma once

#include <optional>
#include <string_view>

#include "table/number.hpp"

namespace keyless::table {

/// What is known about a table's numbers before they are read.
enum class NumberForm {
  unknown,  ///< Spellings with two meanings are marked as in doubt.
  whole,    ///< So 1,000 is a thousand, and 1.23457E+11 is exact.
  float32,
  float64,
};

/// A number in a table: a whole one, held exactly, or a fraction.
struct Value {
  bool is_whole = true;
  bool negative = false;  ///< Of a whole number, even of zero.
  double real = 0;        ///< Unless it is whole. The nearest that the form's type has.
  /// Why only a column of fractions can take it, as for 1.000, or "" if it is in no doubt.
  std::string_view doubt;
  Number magnitude;  ///< If it is whole.

  /// Returns what is wrong with the text, or "" if nothing.
  [[nodiscard]] std::string_view parse(std::string_view text, NumberForm form);

  void assign(std::uint64_t number) {
    is_whole = true;
    negative = false;
    doubt = {};
    magnitude.assign(number);
  }

  /// Whole, from 0 up, and in no doubt.
  [[nodiscard]] bool is_natural() const { return is_whole && !negative && doubt.empty(); }
  [[nodiscard]] bool is_below_zero() const { return is_whole && negative && magnitude.bits() > 0; }
  /// Nothing if it is a whole number that `Real`, float or double, cannot hold exactly.
  template <class Real>
  [[nodiscard]] std::optional<Real> as() const;
};

/// Whether `text` has digits that are lost in `real`, which was read from it.
bool has_lost_digits(std::string_view text, double real);

}  // namespace keyless::table
