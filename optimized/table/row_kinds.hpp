// Tells a table's title and header from its data.
#pragma once

#include <optional>
#include <span>

#include "table/record.hpp"
#include "table/table_options.hpp"

namespace keyless::table {

/// Judges what each of a table's first rows could be, given the columns that are read.
class RowKinds {
 public:
  /// When only keys are read, it looks for a column of numbers to take the place of the values, so
  /// that every command finds the same header.
  RowKinds(std::span<const Record> rows, const TableOptions& options,
           std::optional<std::size_t> key_column, std::optional<std::size_t> value_column);

  [[nodiscard]] std::size_t key_column() const { return key_column_; }
  [[nodiscard]] std::optional<std::size_t> value_column() const { return value_column_; }
  /// With string keys and no numeric values, a header looks like any other row.
  [[nodiscard]] bool all_text() const { return !options_.int_keys && !numeric_values_; }

  [[nodiscard]] bool could_be_data(const Record& row) const;
  [[nodiscard]] bool could_be_header(const Record& row) const;
  [[nodiscard]] bool could_be_title(const Record& row) const;
  /// It is too short and has no digit, or has words and no digit where a number belongs.
  [[nodiscard]] bool has_no_value_to_lose(const Record& row) const;

  /// The first row below `row` that is not blank, or null.
  [[nodiscard]] const Record* next_filled(const Record& row) const;

 private:
  [[nodiscard]] bool has_surplus_number(const Record& row) const;
  [[nodiscard]] std::optional<std::size_t> first_numeric_column() const;
  [[nodiscard]] std::string_view key_of(const Record& row) const { return row.cell(key_column_); }
  [[nodiscard]] std::string_view value_of(const Record& row) const {
    return row.cell(value_column_.value_or(key_column_));
  }

  std::span<const Record> rows_;
  const TableOptions& options_;
  std::size_t key_column_;
  std::optional<std::size_t> value_column_;
  bool numeric_values_;
};

inline bool is_comment(const Record& row) { return row.fields[0].starts_with('#'); }

}  // namespace keyless::table
