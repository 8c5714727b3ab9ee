// Checks each row of the input against the limits of the map, before the row is stored.
#pragma once

#include <optional>
#include <string>

#include "io/input.hpp"
#include "rows/value_type.hpp"

namespace keyless::cli {

/// Admits the rows that a map can hold, and finds the narrowest value type that holds them all.
/// Unsigned integers give way to signed ones at the first negative value, and both to float64 at
/// the first fraction.
class Gate {
 public:
  struct Rules {
    ValueType type;           ///< That of the map so far.
    bool has_values = false;  ///< The map may hold any value of that type already.
    bool kind_may_change = false;
    unsigned most_bits = word_bits;  ///< The type's own, if the values may not widen.
    unsigned key_bits = word_bits;
    std::string advice{};  ///< Ends a message that asks for another build.
  };

  /// For a map that exists. Unless `may_widen`, it keeps its value type.
  static Rules rules_for(const AnyMap& map, bool may_widen);

  Gate(const Input& input, Rules rules);

  /// Gives a labelled row its label's number as its value. Throws `InputError` if the row does not
  /// fit the rules.
  void admit(Row& row, Labels& labels) {
    if (type_.kind == ValueKind::label) row.value.assign(labels.add(row.value_text));
    if (!row.value.is_natural() || row.value.magnitude.bits() > plain_bits_) admit_value(row);
    if (rules_.key_bits < word_bits) admit_key(row);
  }
  /// After the last row. Throws `InputError` if a value was in doubt and no fraction settled it.
  void finish() const;

  [[nodiscard]] ValueType type() const { return type_; }

 private:
  void admit_key(const Row& row) const;
  void admit_value(const Row& row);
  void admit_whole(const Row& row);
  void admit_fraction(const Row& row);
  void become_float64(const Row& row);
  [[noreturn]] void refuse(const Row& row, const std::string& cause) const;
  [[nodiscard]] std::string too_wide(const Row& row, unsigned bits) const;
  [[nodiscard]] std::string placed(const Row& row, const std::string& cause) const;

  const Input& input_;
  Rules rules_;
  ValueType type_;
  unsigned unsigned_bits_;   // of the largest value, while the type is unsigned
  unsigned plain_bits_ = 0;  // a value from 0 up with no more bits than this changes nothing
  bool saw_fraction_;        // that is in no doubt
  std::string doubt_;        // the error if none ever comes
  std::string inexact_;      // the error if the type becomes float64
};

}  // namespace keyless::cli
