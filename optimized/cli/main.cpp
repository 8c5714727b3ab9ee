// The grammar of the command line, and its exit status.
#include <charconv>
#include <utility>

#include <CLI/CLI.hpp>

#include <keyless/errors.hpp>

#include "commands/commands.hpp"
#include "help.hpp"
#include "io/console.hpp"
#include "table/number.hpp"
#include "table/text.hpp"

namespace keyless::cli {
namespace {

enum ExitStatus { success = 0, check_failed = 1, bad_usage_or_input = 2 };

constexpr std::uint64_t max_threads = 256;

CLI::Option* add_text(CLI::App& command, const std::string& flag, const std::string& type,
                      const std::string& help, std::function<void(const std::string&)> take) {
  const auto callback = [take = std::move(take)](const CLI::results_t& texts) {
    take(texts.back());
    return true;
  };
  return command.add_option(flag, callback, help)->type_name(type);
}

/// "1.25e6" as "1250000". Any other text is returned as it is.
std::string without_exponent(const std::string& text) {
  const std::size_t e = text.find_first_not_of("0123456789.");
  if (e == 0 || e == std::string::npos || (text[e] != 'e' && text[e] != 'E')) return text;
  std::uint8_t exponent = 0;
  const char* const end = text.data() + text.size();
  const auto parsed = std::from_chars(&text[e + (text[e + 1] == '+' ? 2 : 1)], end, exponent);
  std::string digits = text.substr(0, e);
  const std::size_t point = std::min(digits.find('.'), e);
  digits.erase(point, 1);
  const std::size_t length = point + exponent;
  if (parsed.ec != std::errc() || parsed.ptr != end || digits.empty() ||
      digits.find('.') != std::string::npos || digits.size() > length) {
    return text;
  }
  digits.resize(length, '0');
  return digits;
}

/// Numbers in flags are read as numbers in tables are: 010 is ten, and -1 is an error. But a flag
/// is typed, not rounded by a program, so 1e6 is exact.
std::uint64_t parse_number(const std::string& flag, const std::string& text, std::uint64_t least,
                           std::uint64_t most) {
  table::Number number;
  if (!number.parse(without_exponent(text)).empty() || number.bits() > 64 ||
      number.low_word() < least || number.low_word() > most) {
    throw ArgumentError(flag + " is " + table::excerpt(text) +
                        ", but must be a whole number from " + std::to_string(least) + " to " +
                        std::to_string(most));
  }
  return number.low_word();
}

template <class Integer, class Field>
CLI::Option* add_number(CLI::App& command, const std::string& flag, Field& field, Integer least,
                        Integer most, const std::string& help) {
  return add_text(command, flag, "N", help, [=, &field](const std::string& text) {
    field = static_cast<Integer>(parse_number(flag, text, least, most));
  });
}

template <class Enum>
CLI::Option* add_choice(CLI::App& command, const std::string& flag, Enum& field,
                        const std::vector<std::pair<std::string, Enum>>& choices,
                        const std::string& help) {
  std::string names;
  for (const auto& choice : choices) names += (names.empty() ? "" : "|") + choice.first;
  return add_text(command, flag, names, help, [=, &field](const std::string& text) {
    const auto named = [&](const auto& choice) { return choice.first == text; };
    const auto chosen = std::find_if(choices.begin(), choices.end(), named);
    if (chosen == choices.end()) {
      throw ArgumentError(flag + " is " + table::excerpt(text) + ", but must be one of " + names);
    }
    field = chosen->second;
  });
}

char parse_delimiter(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "comma") return ',';
  if (text == "semicolon") return ';';
  if (text == "space") return ' ';
  if (text.size() == 1 && text.find_first_of("\"\r\n") == std::string::npos) return text[0];
  throw ArgumentError("--delimiter is " + table::excerpt(text) +
                      ", but must be tab, comma, semicolon, space or one ASCII character");
}

void add_table_flags(CLI::App& command, table::TableOptions& options, bool has_values) {
  command.option_defaults()->group("Reading the input (detected unless given)");
  add_text(
      command, "--key-column", "NAME|N",
      has_values ? "The keys' column (default: 1)" : "Take the keys from this column of a table",
      [&](const std::string& text) { options.key_column = text; });
  if (has_values) {
    add_text(command, "--value-column", "NAME|N", "The values' column (default: 2)",
             [&](const std::string& text) { options.value_column = text; });
  }
  add_text(command, "--delimiter", "CHAR", "tab, comma, semicolon, space or any one character",
           [&](const std::string& text) { options.delimiter = parse_delimiter(text); });
  add_text(command, "--header", "yes|no|LINE", "Whether there is a header row, or on which line",
           [&](const std::string& text) {
             options.header = text == "no" ? table::Header::none : table::Header::present;
             if (text == "yes" || text == "no") return;
             options.header_line = parse_number("--header, unless yes or no,", text, 1, UINT32_MAX);
           });
  add_choice(command, "--quotes", options.quotes,
             {{"csv", table::Quotes::csv}, {"literal", table::Quotes::literal}},
             "Whether double quotes enclose fields, or are ordinary characters");
  add_text(command, "--encoding", "NAME", "Such as windows-1252; `bytes` takes keys as they are",
           [&](const std::string& text) { options.encoding = text; });
  command.option_defaults()->group("Options");
}

/// `build` can take the capacity and the value width from its input; `plan` needs them.
void add_shape_flags(CLI::App& command, Arguments& arguments, bool has_input) {
  using detail::EngineKind;
  using detail::KeyKind;
  const std::string inferred = has_input ? " (default: what the input needs)" : "";
  add_number<std::uint64_t>(command, "--capacity", arguments.capacity, 0, detail::max_capacity,
                            "The most keys that the map will ever hold" + inferred)
      ->required(!has_input);
  add_number(command, "--value-bits", arguments.value_bits, 1U, detail::max_stable_value_bits,
             "The width of a value: to 64, or 4096 if stable" + inferred)
      ->required(!has_input);
  add_choice(command, "--keys", arguments.key_kind,
             {{"string", KeyKind::string}, {"int", KeyKind::integer}},
             "The type of the keys (default: string)");
  add_number(command, "--key-bits", arguments.key_bits, 1U, 64U,
             "The width of an int key (default: 64)");
  add_number(command, "--check-bits", arguments.check_bits, 0U, detail::max_check_bits,
             "At most 1 in 2^N absent keys gets a value (default: 0)");
  add_choice(command, "--engine", arguments.engine,
             {{"incremental", EngineKind::incremental},
              {"stable", EngineKind::stable},
              {"dynamic", EngineKind::dynamic}},
             "The smallest (default), the one for wide values, or the one that erases");
}

void add_threads_flag(CLI::App& command, Arguments& arguments) {
  add_number<unsigned>(command, "--threads", arguments.threads, 1, max_threads,
                       "Threads that insert; the map is the same (default: 1)");
}

void add_operand(CLI::App& command, const std::string& name, std::string& path,
                 const std::string& help) {
  add_text(command, name, "FILE", help, [&](const std::string& text) { path = text; })->required();
}

void add_build_command(CLI::App& program, Arguments& arguments) {
  CLI::App& build = *program.add_subcommand("build", "Make a map from a table of keys and values");
  build.footer(help::build)->callback([&] { run_build(arguments); });
  add_operand(build, "INPUT", arguments.input_path, "The table, or - for standard input");
  add_operand(build, "-o,--output", arguments.map_path, "Where to save the map");
  add_shape_flags(build, arguments, true);
  build.add_flag("--labels", arguments.labels, "The values are text; each is stored once");
  add_number<std::uint64_t>(build, "--seed", arguments.seed, 0, UINT64_MAX,
                            "The same seed and input give the same file (default: random)");
  add_threads_flag(build, arguments);
  add_table_flags(build, arguments.table, true);
}

void add_commands(CLI::App& program, Arguments& arguments, ExitStatus& status) {
  const auto on_map = [&](const std::string& name, const std::string& purpose, const char* footer,
                          const std::function<void(const Arguments&)>& run) -> CLI::App& {
    CLI::App& command = *program.add_subcommand(name, purpose);
    command.footer(footer)->callback([&arguments, run] { run(arguments); });
    add_operand(command, "MAP", arguments.map_path, "A saved map");
    return command;
  };
  const auto with_table = [&](CLI::App& command) -> CLI::App& {
    add_operand(command, "INPUT", arguments.input_path, "A table, or - for standard input");
    add_table_flags(command, arguments.table, true);
    return command;
  };

  add_build_command(program, arguments);

  CLI::App& get = on_map("get", "Print the values of keys", help::get, run_get);
  add_text(get, "KEY", "TEXT ...", "Keys to look up; none, or -, reads standard input",
           [](const std::string&) {});  // for --help
  add_table_flags(get, arguments.table, false);

  add_threads_flag(with_table(on_map("add", "Add keys to a map", help::add, run_add)), arguments);
  with_table(on_map("update", "Change the values of present keys", help::update, run_update));

  CLI::App& erase = on_map("erase", "Remove keys from a dynamic map", help::erase, run_erase);
  add_operand(erase, "KEYS", arguments.input_path, "One key a line, or - for standard input");
  add_table_flags(erase, arguments.table, false);

  with_table(on_map("verify", "Check a map against a table", help::verify,
                    [&](const Arguments& a) { status = run_verify(a) ? success : check_failed; }));
  on_map("info", "Check a map and describe it", help::info, run_info)
      .add_flag("--json", arguments.json, "Print JSON");

  CLI::App& plan = *program.add_subcommand("plan", "Print the rounds and size of a future map");
  plan.footer(help::plan)->callback([&] { run_plan(arguments); });
  add_shape_flags(plan, arguments, false);
  plan.add_flag("--json", arguments.json, "Print JSON, as keyless-prove --schedule reads it");
}

/// Moves the keys of `get` out of the words. CLI11 would take "[a,b]" for a list and "++" for
/// syntax.
std::vector<std::string> take_keys(std::vector<std::string>& words) {
  if (words.empty() || words[0] != "get") return {};
  std::vector<std::string> kept = {words[0]};
  std::vector<std::string> keys;
  bool flags_ended = false;
  bool has_map = false;
  bool has_dash = false;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (!flags_ended && has_map && word == "-") {
      has_dash = true;
    } else if (flags_ended || word.size() < 2 || word[0] != '-') {
      (std::exchange(has_map, true) ? keys : kept).push_back(word);
    } else if (word == "--") {
      flags_ended = true;
    } else if (word != "-h" && !(word.starts_with("--") && table::is_letter(word[2]))) {
      throw ArgumentError(table::excerpt(word) +
                          " is not a flag of get; put -- before keys that start with a dash");
    } else {
      kept.push_back(word);
      const bool value_follows = word.starts_with("--") && word.find('=') == std::string::npos;
      if (value_follows && i + 1 < words.size()) kept.push_back(words[++i]);
    }
  }
  if (has_dash && !keys.empty()) {
    throw ArgumentError(
        "- is standard input, and cannot go with other keys; if it is a key, put -- before it");
  }
  words = std::move(kept);
  return keys;
}

/// Turns `help [COMMAND]` into `[COMMAND] --help`, and refuses a command that does not exist.
void check_command(const CLI::App& program, std::vector<std::string>& words) {
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty() || words[0].starts_with('-')) return;
  std::string names;
  for (const CLI::App* command : program.get_subcommands({})) {
    if (command->get_name() == words[0]) return;
    names += (names.empty() ? "" : ", ") + command->get_name();
  }
  throw ArgumentError(table::excerpt(words[0]) + " is not a command; the commands are " + names);
}

ExitStatus run(std::vector<std::string> words) {
  CLI::App program("Builds and queries maps that do not store their keys.", "keyless");
  program.footer(help::program)->require_subcommand(0, 1);
  program.set_version_flag("--version", "keyless " KEYLESS_VERSION);
  Arguments arguments;
  ExitStatus status = success;
  add_commands(program, arguments, status);
  check_command(program, words);
  arguments.keys = take_keys(words);
  std::reverse(words.begin(), words.end());  // as CLI11 wants them
  try {
    program.parse(words);
    if (program.get_subcommands().empty()) {
      std::cerr << program.help();
      status = bad_usage_or_input;
    }
  } catch (const CLI::ParseError& error) {
    status = program.exit(error) == 0 ? success : bad_usage_or_input;
  }
  flush_output();
  return status;
}

}  // namespace
}  // namespace keyless::cli

int main(int argc, char** argv) {
  using namespace keyless::cli;
  prepare_console();
  try {
    return run({argv + 1, argv + argc});
  } catch (const std::bad_alloc&) {
    report("error", "out of memory; `keyless plan` tells how much a map needs");
  } catch (const std::exception& error) {
    report("error", error.what());
  }
  return bad_usage_or_input;
}
