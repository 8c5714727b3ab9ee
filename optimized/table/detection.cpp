#include "table/detection.hpp"

#include <algorithm>

#include "table/cells.hpp"
#include "table/columns.hpp"
#include "table/input_error.hpp"

namespace keyless::table {
namespace {

bool tabs_fit_best(Opening opening, const Sample& tabs, const Sample& other) {
  if (tabs.even_rows > other.even_rows) return true;
  if (2 * tabs.even_rows <= tabs.filled_rows && tabs.even_rows < other.even_rows) return false;
  const bool tabs_are_inside_quotes =
      obeys_csv_quoting(other) && !obeys_csv_quoting(read_sample(opening, {'\t'}, true));
  return tabs.even_rows > 0 && !tabs_are_inside_quotes;
}

/// The rows that the sample's delimiter splits as it should: evenly if the values are labels, and
/// otherwise so that a number stands alone.
std::size_t fitting_rows(const Sample& sample, const TableOptions& options) {
  const auto is_number = [](std::string_view cell) {
    return looks_numeric(cell) && cell.find_first_of(",;\t") == std::string_view::npos;
  };
  if (options.values == Values::labels) return sample.even_rows;
  return std::count_if(sample.records.begin(), sample.records.end(), [&](const Record& row) {
    return row.fields.size() > 1 && std::any_of(row.fields.begin(), row.fields.end(), is_number);
  });
}

/// Keys hold blanks so often that these must split at least half of the rows, and more than `other`
/// does.
bool blanks_fit_best(const Sample& blanks, const Sample& other, const TableOptions& options) {
  if (options.keys_only) {  // a table of one column is possible
    const auto has_key_column = [&](const Record& row) {
      return is_column_name(options.key_column) && has_column(row, options.key_column);
    };
    if (options.values == Values::labels ||
        std::any_of(other.records.begin(), other.records.end(), has_key_column)) {
      return false;
    }
  }
  const std::size_t rows = fitting_rows(blanks, options);
  return rows > other.even_rows && 2 * rows >= blanks.filled_rows;
}

std::uint64_t first_filled_line(const Sample& sample) {
  for (const Record& record : sample.records) {
    if (!record.blank()) return record.line;
  }
  return 1;
}

Sample detect_delimiter(Opening opening, const TableOptions& options) {
  Sample tabs = read_with(opening, {'\t'}, options);
  Sample commas = read_with(opening, {','}, options);
  Sample semicolons = read_with(opening, {';'}, options);
  Sample& other = semicolons.even_rows > commas.even_rows ? semicolons : commas;
  if (tabs_fit_best(opening, tabs, other)) return tabs;
  if (tabs.even_rows == 0 && 2 * other.even_rows <= other.filled_rows) {
    Sample blanks = read_with(opening, Delimiter::blanks(), options);
    if (blanks_fit_best(blanks, other, options)) return blanks;
  }
  if (other.even_rows > 0 && commas.even_rows == semicolons.even_rows) {
    if (obeys_csv_quoting(commas) != obeys_csv_quoting(semicolons)) {
      return std::move(obeys_csv_quoting(commas) ? commas : semicolons);
    }
    throw InputError(first_filled_line(commas),
                     "commas and semicolons both split the rows evenly; "
                     "choose with --delimiter comma or --delimiter semicolon");
  }
  // With no even rows, the input is blank, has one column, or has a fault that the reader reports.
  if (other.even_rows == 0 && other.filled_rows > 0 && !other.malformed && !options.keys_only) {
    if (semicolons.filled_rows == 0) return semicolons;
    if (tabs.filled_rows == 0) return tabs;
    throw InputError(first_filled_line(other),
                     "no tab, comma, semicolon or blank separates a key from a value; if another "
                     "character does, name it with --delimiter. To map a list of keys to their row "
                     "numbers, build with --values row");
  }
  return std::move(other);
}

/// Whether the usual delimiter fits at least as well as those that are detected.
bool usual_fits_best(Opening opening, const Sample& usual, const TableOptions& options) {
  const std::size_t rows = fitting_rows(usual, options);
  const auto fits_better = [&](char character) {
    const Sample other = read_with(opening, {character}, options);
    const bool wins_a_tie = character == '\t' || usual.dialect.delimiter->character == ' ';
    return other.dialect.delimiter != usual.dialect.delimiter &&
           fitting_rows(other, options) + (wins_a_tie ? 1 : 0) > rows;
  };
  return rows > 0 && !fits_better('\t') && !fits_better(',') && !fits_better(';');
}

}  // namespace

bool is_separator_hint(std::string_view text) {
  return text.starts_with("sep=") && text.size() > 5 && text.find_first_of("\r\n") == 5;
}

Sample sample_table(Opening opening, const TableOptions& options) {
  if (options.delimiter) return read_with(opening, *options.delimiter, options);
  if (is_separator_hint(opening.text)) return read_with(opening, {opening.text[4]}, options);

  const bool counts_come_first = options.key_column == "2" || options.value_column == "1";
  if (counts_come_first && opening.text.starts_with(' ')) {  // its keys may hold any delimiter
    Sample blanks = read_with(opening, Delimiter::blanks(), options);
    if (is_counted_by_uniq(blanks.records)) return blanks;
  }
  if (options.usual.delimiter && options.usual.delimiter != Delimiter{'\t'}) {
    Sample usual = read_with(opening, *options.usual.delimiter, options);
    if (usual_fits_best(opening, usual, options)) return usual;
  }
  return detect_delimiter(opening, options);
}

}  // namespace keyless::table
