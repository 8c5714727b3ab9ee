#include "table/other_formats.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "table/input_error.hpp"
#include "table/text.hpp"

namespace keyless::table {
namespace {

struct Format {
  std::string_view signature;
  std::string_view meaning;
};

constexpr std::array binary_formats = {
    Format{"\x04\x22\x4D\x18", "compressed with lz4; pipe it in through lz4cat"},
    Format{"7z\xBC\xAF\x27\x1C", "a 7-Zip archive; unpack it"},
    Format{"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"},
    Format{"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"},
    Format{map_signature, "a keyless map, which holds no keys to read"},
    Format{"PAR1\x15", "a Parquet file; export it as CSV"}};

[[noreturn]] void refuse_format(std::string_view meaning) {
  throw InputError("this is not a text table: it is " + std::string(meaning));
}

/// Removes the next line that is not blank from `text`, and returns it trimmed.
std::string_view take_line(std::string_view& text) {
  text = trimmed(text);
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  return trimmed(line);
}

/// JSON has no tab in a string, so a line with one is a row whose key or label is JSON.
bool is_json_record(std::string_view line) {
  if (line.ends_with(',')) line.remove_suffix(1);
  if (line.size() < 2 || line.find('\t') != std::string_view::npos) return false;
  const std::string_view inside = trimmed(line.substr(1));
  if (line.front() == '{') return line.back() == '}' && inside.starts_with('"');
  return line.front() == '[' && line.back() == ']' && inside.find_first_of("\"{[") == 0;
}

bool is_sequence(std::string_view line) {
  const auto is_residue = [](char c) { return is_letter(c) || c == '*' || c == '-'; };
  return line.size() > 1 && std::all_of(line.begin(), line.end(), is_residue);
}

constexpr std::size_t tar_header_bytes = 512;

/// Old archives have no mark, but every header holds the sum of its own bytes, in octal. The sum
/// counts that field as spaces.
bool is_tar_header(std::string_view header) {
  const std::string_view field = header.substr(148, 8);
  unsigned sum = 8 * ' ';
  for (const char c : header) sum += static_cast<unsigned char>(c);
  for (const char c : field) sum -= static_cast<unsigned char>(c);
  const std::string_view digits = trimmed(field);
  unsigned stated = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), stated, 8);
  return stated == sum && header.find('\0') != std::string_view::npos;
}

}  // namespace

void refuse_tar(ReadBuffer& in) {
  const auto has_line = [&] { return in.window().find('\n') < tar_header_bytes; };
  while (in.window().size() < tar_header_bytes && !has_line()) {
    if (!in.extend()) return;
  }
  if (!has_line() && is_tar_header(in.window().substr(0, tar_header_bytes))) {
    refuse_format("a tar archive; unpack it, or pipe one member in with tar -xOf ARCHIVE MEMBER");
  }
}

void refuse_binary_formats(std::string_view opening) {
  for (const Format& format : binary_formats) {
    if (opening.starts_with(format.signature)) refuse_format(format.meaning);
  }
}

void refuse_text_formats(std::string_view opening) {
  const std::string_view first = take_line(opening);
  const std::string_view second = take_line(opening);
  if (is_json_record(first)) {
    refuse_format("JSON or JSON Lines; make a table of it, as with jq -r '[.key, .value] | @csv'");
  }
  if ((first == "{" || first == "[") &&
      (second == "{" || second == "[" || second.find("\":") != std::string_view::npos ||
       is_json_record(second))) {
    refuse_format("JSON; make a table of it, as with jq and its @csv");
  }
  if (!is_sequence(second)) return;
  if (first.size() > 1 && first.starts_with('>')) {
    refuse_format("FASTA; make a table with one key and its value on each line");
  }
  if (first.starts_with('@') && take_line(opening).starts_with('+')) {
    refuse_format("FASTQ; make a table with one key and its value on each line");
  }
}

}  // namespace keyless::table
