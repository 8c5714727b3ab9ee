#include "map/reading.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include <keyless/errors.hpp>

#include "table/number.hpp"
#include "table/text.hpp"

namespace keyless::cli {
namespace {

using table::QuoteUse;

constexpr std::string_view reserved_prefix = "keyless.";
constexpr std::array<std::string_view, 4> quote_names = {"", "unseen", "literal", "csv"};

/// Every line's name, with its text; one whose text is empty is not written.
std::array<std::pair<std::string, std::string>, 9> lines_of(const Reading& reading) {
  const table::Form& form = reading.form;
  const std::string header = std::to_string(form.header_line) + " " + form.header;
  return {{{"delimiter", form.delimiter ? form.delimiter->name() : ""},
           {"quotes", std::string(quote_names[static_cast<std::size_t>(form.quotes)])},
           {"encoding", form.encoding},
           {"key-column", form.key_column},
           {"value-column", form.value_column},
           {"header", form.header.empty() ? "" : header},
           {"numbers", reading.whole_numbers ? "whole" : ""},
           {"input", reading.input},
           {"rows", reading.rows ? std::to_string(*reading.rows) : ""}}};
}

void read_line(std::string_view name, std::string_view text, Reading& reading) {
  table::Form& form = reading.form;
  std::uint64_t number = 0;
  const std::size_t space = text.find(' ');
  const bool has_number = table::parse_digits(text.substr(0, space), number);
  const auto quotes = std::find(quote_names.begin(), quote_names.end(), text);
  if (name == "delimiter") form.delimiter = table::Delimiter::named(text);
  if (name == "quotes" && quotes != quote_names.end()) {
    form.quotes = static_cast<QuoteUse>(quotes - quote_names.begin());
  }
  if (name == "encoding") form.encoding = text;
  if (name == "key-column") form.key_column = text;
  if (name == "value-column") form.value_column = text;
  if (name == "header" && has_number && space != std::string_view::npos) {
    form.header_line = number;
    form.header = text.substr(space + 1);
  }
  if (name == "numbers") reading.whole_numbers = text == "whole";
  if (name == "input") reading.input = text;
  if (name == "rows" && has_number) reading.rows = number;
}

/// A line of the metadata. Its name is empty unless it is a whole line of keyless.NAME=TEXT.
struct MetadataLine {
  std::string_view bytes;  // with the line feed, if there is one
  std::string_view name = {};
  std::string_view text = {};
};

/// Takes the first line off `metadata`.
MetadataLine take_line(std::string_view& metadata) {
  const std::size_t end = metadata.find('\n');
  const std::string_view line = metadata.substr(0, end == std::string_view::npos ? end : end + 1);
  metadata.remove_prefix(line.size());
  const std::size_t equals = line.find('=');
  if (!line.starts_with(reserved_prefix) || !line.ends_with('\n') || equals > end) return {line};
  return {line, line.substr(0, equals).substr(reserved_prefix.size()),
          line.substr(0, end).substr(equals + 1)};
}

table::NumberForm number_form(ValueKind kind, bool named) {
  if (kind == ValueKind::float32) return table::NumberForm::float32;
  if (kind == ValueKind::float64) return table::NumberForm::float64;
  return named ? table::NumberForm::whole : table::NumberForm::unknown;
}

}  // namespace

Reading Reading::of(const AnyMap& map) {
  Reading reading;
  for (std::string_view rest = map.metadata(); !rest.empty();) {
    const MetadataLine line = take_line(rest);
    read_line(line.name, line.text, reading);
  }
  return reading;
}

std::string Reading::as_metadata(std::string_view old) const {
  constexpr std::size_t longest = 1000;
  const auto ours = lines_of(*this);
  std::string lines;
  for (const auto& [name, text] : ours) {
    if (text.empty() || text.size() > longest || table::has_line_break(text)) continue;
    lines.append(reserved_prefix).append(name).append("=").append(text).append("\n");
  }
  std::string others;
  std::optional<std::size_t> place;
  while (!old.empty()) {
    const MetadataLine line = take_line(old);
    const auto has_name = [&](const auto& our) { return our.first == line.name; };
    if (std::none_of(ours.begin(), ours.end(), has_name)) {
      others += line.bytes;
    } else if (!place) {
      place = others.size();
    }
  }
  // Not at the end, where they would run on from a last line that has no line feed.
  return others.insert(place.value_or(0), lines);
}

std::string Reading::describe(ValueKind values) const {
  std::string flags =
      fixes_kind() ? " --values " + std::string(rows ? "row" : name_of(values)) : "";
  for (const auto& [name, text] : lines_of(*this)) {
    const bool is_flag = name != "header" && name != "numbers" && name != "input" && name != "rows";
    if (!is_flag || text.empty() || (name == "quotes" && form.quotes == QuoteUse::unseen)) continue;
    const bool is_word = std::all_of(text.begin(), text.end(), [](char c) {
      return table::is_letter(c) || table::is_digit(c) || c == '-';
    });
    flags.append(" --").append(name).append(" ").append(is_word ? text : table::excerpt(text));
  }
  return flags.erase(0, 1);
}

table::TableOptions table_options(const Arguments& arguments, const MapKind& kind,
                                  const Reading& reading, Use use) {
  const ValueKind named = arguments.values ? arguments.values->kind : kind.values;
  const bool is_wider =
      (named == ValueKind::float64 && kind.values != ValueKind::label) ||
      (named == ValueKind::signed_integer && kind.values == ValueKind::unsigned_integer);
  if (named != kind.values && !(is_wider && arguments.grow)) {
    throw ArgumentError("--values does not agree with the map, whose values are " +
                        std::string(name_of(kind.values)) +
                        (is_wider ? "; `keyless add --grow` can widen them" : ""));
  }
  table::TableOptions options = arguments.table;
  options.usual = reading.form;
  options.int_keys = kind.keys == KeyKind::integer;
  options.values = kind.values == ValueKind::label ? table::Values::labels : table::Values::numbers;
  options.number_form = number_form(named, arguments.values || reading.whole_numbers);
  options.new_keys =
      arguments.values ? arguments.values->rows : reading.rows && use == Use::build_or_check;
  options.keys_only = options.new_keys || use == Use::look_up_keys;
  if (options.new_keys && !options.value_column.empty()) {
    throw ArgumentError(
        "with --values row, a key's value is the number of its row, so there is "
        "no --value-column; to read values from one, pass --values uint");
  }
  // A list would take each whole row for a key.
  if (options.new_keys && options.key_column.empty()) options.key_column = reading.form.key_column;
  return options;
}

}  // namespace keyless::cli
