// The notes about suspicious rows, such as a key with white space at an end.
#pragma once

#include "table/layout.hpp"

namespace keyless::table {

/// Watches for rows that are valid, but may not mean what their author thinks. Each kind gets one
/// note, and no row is changed.
class Oddities {
 public:
  Oddities(const TableOptions& options, const Dialect& dialect, const Layout& layout,
           NoteSink note);

  void watch(const Record& record, std::string_view key) {
    if (!record.plain || key.empty()) watch_text(record, key);
    could_be_header_ = false;
    watch_total(record.line, key);
  }
  /// Enough for a plain row that is not the first, and has a key.
  void watch_total(std::uint64_t line, std::string_view key) {
    total_line_ = key == "Total" || key == "TOTAL" || key == "Grand Total" ? line : 0;
  }
  /// For a value that is more than digits.
  void watch_value(std::uint64_t line, std::string_view text, const Value& value);
  /// For a row with fields beyond the table's width.
  void watch_surplus(const Record& record, std::string_view key);
  /// After the last row.
  void finish();

 private:
  void watch_text(const Record& record, std::string_view key);
  void watch_quotes(const Record& record);
  void watch_line_breaks(const Record& record, std::string_view key);
  void say(std::uint64_t line, bool& watching, const std::string& what) const;

  NoteSink note_;
  Layout layout_;
  bool quotes_removed_;
  bool watching_quotes_;
  bool watching_padding_;
  bool watching_label_padding_;
  bool watching_accents_;
  bool watching_zero_bytes_;
  bool watching_total_;
  bool watching_empty_key_;
  bool watching_tabs_;
  bool watching_digits_;
  bool watching_commas_ = true;
  bool watching_surplus_ = true;
  bool watching_broken_keys_ = true;
  bool watching_broken_rows_ = true;
  bool could_be_header_;           // the next row, which is the first, under no header
  std::uint64_t broken_keys_ = 0;  // those that span lines
  std::uint64_t total_line_ = 0;   // of the latest row, if its key is "Total"
};

}  // namespace keyless::table
