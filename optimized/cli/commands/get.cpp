#include "commands/commands.hpp"
#include "io/input.hpp"
#include "map/any_map.hpp"

namespace keyless::cli {
namespace {

/// A label may hold line breaks, but an answer is one line.
void escape_line_breaks(std::string& text) {
  for (std::size_t at = 0; (at = text.find_first_of("\r\n", at)) != std::string::npos;) {
    text.replace(at, 1, text[at] == '\n' ? "\\n" : "\\r");
  }
}

}  // namespace

void run_get(const Arguments& arguments) {
  const std::unique_ptr<const AnyMap> map = AnyMap::view(arguments.map_path);
  const auto answer = [&](Row& row) {
    // A blank line is a string key, but no integer.
    const bool found = !(row.blank && map->int_keys()) && map->find(row, row.value);
    std::string line = found ? map->text_of(row.value) : "";
    if (map->labels()) escape_line_breaks(line);
    print(line += '\n');
  };

  Row row;
  for (const std::string& key : arguments.keys) {
    row.key = key;
    if (map->int_keys()) row.int_key = table::parse_int_key(key);
    answer(row);
  }
  if (!arguments.keys.empty()) return;

  table::TableOptions options = map->table_options(arguments.table);
  options.values = table::Values::none;
  Input("-", options).for_each_row("", answer);
}

}  // namespace keyless::cli
