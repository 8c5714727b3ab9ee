#include "table/oddities.hpp"

#include <algorithm>
#include <utility>

#include "table/decoding.hpp"
#include "table/text.hpp"

namespace keyless::table {
namespace {

bool is_enclosed_in_quotes(std::string_view field) {
  return field.size() >= 2 && field.front() == '"' && field.back() == '"';
}

bool is_padded(std::string_view key) {
  const auto at_an_end = [&](std::string_view mark) {
    return key.starts_with(mark) || key.ends_with(mark);
  };
  return trimmed(key).size() != key.size() || at_an_end("\u00A0") || at_an_end("\uFEFF");
}

/// In UTF-8, the common combining marks are the characters that start with this byte.
bool has_combining_accent(std::string_view key) {
  return key.find('\xCC') != std::string_view::npos;
}

}  // namespace

Oddities::Oddities(const TableOptions& options, const Dialect& dialect, const Layout& layout,
                   NoteSink note)
    : note_(std::move(note)),
      layout_(layout),
      quotes_removed_(dialect.quotes),
      watching_quotes_(options.quotes == Quotes::detect &&
                       !(dialect.delimiter && dialect.delimiter->implies_quotes())),
      watching_padding_(!options.int_keys && options.encoding != raw_encoding),
      watching_label_padding_(options.values == Values::labels && layout.value_column),
      watching_accents_(watching_padding_),
      watching_zero_bytes_(options.encoding.empty()),
      watching_total_(!options.keys_only),
      watching_empty_key_(!options.is_list()),
      watching_tabs_(options.is_list()),
      watching_digits_(options.number_form != NumberForm::float32),
      could_be_header_(layout.first_line == 1) {}

void Oddities::watch_text(const Record& record, std::string_view key) {
  if (watching_quotes_) watch_quotes(record);
  if (record.spans_lines()) watch_line_breaks(record, key);
  if (watching_padding_ && is_padded(key)) {
    say(record.line, watching_padding_,
        "the key " + excerpt(key) + " keeps the white space at its ends: keys are exact bytes");
  }
  if (const std::string_view label = record.cell(layout_.value_column.value_or(0));
      watching_label_padding_ && is_padded(label)) {
    say(record.line, watching_label_padding_,
        "the label " + excerpt(label) + " keeps the white space at its ends");
  }
  if (watching_accents_ && has_combining_accent(key)) {
    say(record.line, watching_accents_,
        "the key " + excerpt(key) +
            " has a combining accent, so it differs from the same word with accented letters");
  }
  if (watching_zero_bytes_ && key.find('\0') != std::string_view::npos) {
    say(record.line, watching_zero_bytes_,
        "the key " + excerpt(key) +
            " holds a zero byte; if the text is UTF-16, pass --encoding UTF-16LE or UTF-16BE");
  }
  if (watching_empty_key_ && key.empty()) {
    const std::string hint =
        " (if this row is the header, pass --header " + std::to_string(record.line) + ")";
    say(record.line, watching_empty_key_,
        "the key is empty, and is read as data" + (could_be_header_ ? hint : ""));
  }
  if (watching_tabs_ && key.find('\t') != std::string_view::npos) {
    say(record.line, watching_tabs_,
        "the key " + excerpt(key) + " holds a tab; to take keys from a table, pass --key-column");
  }
}

void Oddities::watch_value(std::uint64_t line, std::string_view text, const Value& value) {
  if (watching_digits_ && !value.is_whole && has_lost_digits(text, value.real)) {
    say(line, watching_digits_,
        "the value " + excerpt(text) + " has more digits than a float64 holds, and is rounded");
  }
  if (watching_commas_ && text.find(',') != std::string_view::npos) {
    say(line, watching_commas_, "commas, as in " + excerpt(text) + ", separate thousands");
  }
}

void Oddities::watch_quotes(const Record& record) {
  if (quotes_removed_) {
    if (record.quoted.empty()) return;
    say(record.line, watching_quotes_,
        "quotes around fields are removed (--quotes literal keeps them)");
  } else if (std::any_of(record.fields.begin(), record.fields.end(), is_enclosed_in_quotes)) {
    say(record.line, watching_quotes_,
        "quotes around fields are kept as text (--quotes csv removes them)");
  }
}

void Oddities::watch_line_breaks(const Record& record, std::string_view key) {
  const bool in_key = has_line_break(key);
  broken_keys_ += in_key ? 1 : 0;
  bool& watching = in_key ? watching_broken_keys_ : watching_broken_rows_;
  if (!watching) return;
  say(record.line, watching,
      (in_key ? "the key " + excerpt(key) : "a field of this row") +
          " spans lines, as it is in quotes (--quotes literal reads each line as a row)");
}

void Oddities::watch_surplus(const Record& record, std::string_view key) {
  if (!watching_surplus_ || layout_.surplus == Surplus::end_of_line) return;
  say(record.line, watching_surplus_,
      layout_.surplus == Surplus::end_of_key
          ? "the key " + excerpt(key) + " runs to the end of its row, blanks included"
          : "fields after column " + std::to_string(layout_.width) +
                " are ignored, here and below: " + record.summary());
}

void Oddities::finish() {
  if (broken_keys_ > 1) note_(std::to_string(std::exchange(broken_keys_, 0)) + " keys span lines");
  if (!watching_total_ || total_line_ == 0) return;
  say(total_line_, watching_total_, "the last row looks like a total, and is read as data");
}

void Oddities::say(std::uint64_t line, bool& watching, const std::string& what) const {
  watching = false;
  note_("line " + std::to_string(line) + ": " + what);
}

}  // namespace keyless::table
