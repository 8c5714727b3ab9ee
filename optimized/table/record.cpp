#include "table/record.hpp"

#include <algorithm>

#include "table/input_error.hpp"
#include "table/text.hpp"

namespace keyless::table {
namespace {

constexpr std::string_view literal_quotes_hint =
    "; if quotes are ordinary characters here, pass --quotes literal";

bool has_content(std::string_view field) { return !trimmed(field).empty(); }

std::string without_doubled_quotes(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); i += text[i] == '"' ? 2 : 1) result += text[i];
  return result;
}

/// Each step returns false if it runs out of text.
class RecordParser {
 public:
  RecordParser(std::string_view text, bool ended, const Dialect& dialect, Record& record)
      : text_(text),
        ended_(ended),
        quotes_(dialect.quotes),
        runs_(dialect.delimiter == Delimiter::blanks()),
        delimiter_(dialect.delimiter ? dialect.delimiter->character : '\n'),
        line_end_(dialect.bare_returns ? '\r' : '\n'),
        record_(record) {}

  std::size_t parse() {
    if (runs_) skip_blanks();
    while (true) {
      if (!(quotes_ && enter_quotes() ? quoted_field() : plain_field())) return 0;
      if (runs_) skip_blanks();
      record_.text = without_return(0, at_);
      if (at_ == text_.size()) return ended_ ? at_ : 0;
      if (text_[at_] == '\n' || text_[at_] == line_end_) return end_line() ? at_ : 0;
      if (record_.fields.size() == max_columns) {
        throw InputError(record_.line, "more than " + std::to_string(max_columns) + " columns");
      }
      if (!runs_) ++at_;
    }
  }

  [[nodiscard]] bool inside_quotes() const { return inside_quotes_; }

 private:
  [[nodiscard]] bool ends_field(char c) const {
    return c == delimiter_ || c == '\n' || c == line_end_ || (runs_ && c == '\t');
  }

  [[nodiscard]] bool is_last_return(std::size_t at) const {
    return text_[at] == '\r' && (at + 1 == text_.size() || text_[at + 1] == '\n');
  }

  /// The text from `begin` to `end`, less the CR of a CRLF.
  [[nodiscard]] std::string_view without_return(std::size_t begin, std::size_t end) const {
    return text_.substr(begin, end - begin - (end > begin && is_last_return(end - 1) ? 1 : 0));
  }

  void skip_blanks() {
    while (at_ < text_.size() && (text_[at_] == ' ' || text_[at_] == '\t')) ++at_;
    if (at_ < text_.size() && line_end_ != '\r' && is_last_return(at_)) ++at_;
  }

  [[nodiscard]] std::size_t after_padding(std::size_t at) const {
    while (at < text_.size() && (text_[at] == ' ' || text_[at] == '\r') && !ends_field(text_[at])) {
      ++at;
    }
    return at;
  }

  bool plain_field() {
    std::size_t end = at_;
    while (end < text_.size() && !ends_field(text_[end])) ++end;
    record_.fields.push_back(without_return(at_, end));
    at_ = end;
    return true;
  }

  bool enter_quotes() {
    const std::size_t quote = after_padding(at_);
    inside_quotes_ = quote < text_.size() && text_[quote] == '"';
    if (inside_quotes_) at_ = quote + 1;
    return inside_quotes_;
  }

  bool quoted_field() {
    std::size_t close = text_.find('"', at_);
    const std::size_t first_quote = close;
    while (close != std::string_view::npos && text_.substr(close).starts_with("\"\"")) {
      close = text_.find('"', close + 2);
    }
    if (close == std::string_view::npos) {
      if (!ended_) return false;
      throw InputError(record_.next_line,
                       "a quote is never closed" + std::string(literal_quotes_hint));
    }
    inside_quotes_ = false;
    std::string_view field = text_.substr(at_, close - at_);
    at_ = after_padding(close + 1);
    if (at_ < text_.size() && !ends_field(text_[at_])) {
      throw InputError(record_.next_line, "text follows the closing quote of " + excerpt(field) +
                                              std::string(literal_quotes_hint));
    }
    record_.next_line += std::count(field.begin(), field.end(), line_end_);
    if (close != first_quote) {
      record_.unescaped.push_back(std::make_unique<std::string>(without_doubled_quotes(field)));
      field = *record_.unescaped.back();
    }
    record_.quoted.push_back(record_.fields.size());
    record_.fields.push_back(field);
    return true;
  }

  bool end_line() {
    ++record_.next_line;
    if (text_[at_++] == '\n') return true;
    if (at_ == text_.size()) return ended_;
    if (text_[at_] == '\n') ++at_;
    return true;
  }

  std::string_view text_;
  bool ended_;
  bool quotes_;
  bool runs_;
  char delimiter_;
  char line_end_;
  Record& record_;
  std::size_t at_ = 0;
  bool inside_quotes_ = false;
};

}  // namespace

std::size_t Record::filled() const {
  return std::count_if(fields.begin(), fields.end(), has_content);
}

bool Record::blank() const { return std::none_of(fields.begin(), fields.end(), has_content); }

bool Record::spans_lines() const {
  const auto has_break = [&](std::size_t i) { return has_line_break(fields[i]); };
  return std::any_of(quoted.begin(), quoted.end(), has_break);
}

std::string Record::signature() const {
  constexpr std::size_t longest = 200;
  std::string result;
  for (const std::string_view field : fields) {
    if (!has_content(field) || result.size() > longest) continue;
    if (!result.empty()) result += ' ';
    result += excerpt(field);
  }
  return result;
}

std::string Record::summary() const {
  constexpr std::size_t most = 8;
  std::string result;
  for (std::size_t i = 0; i < std::min(fields.size(), most); ++i) {
    result += (i > 0 ? ", " : "") + excerpt(fields[i]);
  }
  return fields.size() > most ? result + ", ..." : result;
}

std::size_t parse_record(std::string_view text, bool ended, const Dialect& dialect,
                         std::uint64_t line, Record& record) {
  record.line = record.next_line = line;
  record.fields.clear();
  record.quoted.clear();
  record.unescaped.clear();
  record.plain = false;
  const bool beyond_limit = text.size() > max_record_bytes;
  RecordParser parser(text.substr(0, max_record_bytes), ended && !beyond_limit, dialect, record);
  const std::size_t length = parser.parse();
  if (length > 0 || !beyond_limit) return length;
  const std::string limit = std::to_string(max_record_bytes >> 20) + " MiB";
  throw InputError(line, parser.inside_quotes() ? "a quote is not closed within " + limit +
                                                      std::string(literal_quotes_hint)
                                                : "the row is longer than the limit of " + limit);
}

}  // namespace keyless::table
