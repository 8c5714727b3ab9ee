// Small operations on the text of a field.
#pragma once

#include <string>
#include <string_view>

namespace keyless::table {

/// Without the ASCII white space at either end.
std::string_view trimmed(std::string_view text);

/// Only the letters and digits, with ASCII in lower case: "Org_Name " and "org name" agree.
std::string folded(std::string_view text);

bool is_utf8(std::string_view text);

inline bool has_line_break(std::string_view text) {
  return text.find('\n') != std::string_view::npos || text.find('\r') != std::string_view::npos;
}

/// For a message: in quotes, cut short, and with control characters and stray bytes escaped. Saved
/// maps record their input's header in this form, so it must not change.
std::string excerpt(std::string_view text);

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

}  // namespace keyless::table
