#include "grammar/grammar.hpp"

#include "grammar/flags.hpp"
#include "grammar/help_texts.hpp"

namespace keyless::cli {
namespace {

constexpr std::uint64_t max_threads = 256;

table::Delimiter parse_delimiter(const std::string& text) {
  if (const auto delimiter = table::Delimiter::named(text)) return *delimiter;
  throw ArgumentError("--delimiter is " + table::excerpt(text) +
                      ", but must be tab, comma, semicolon, space, blanks or one ASCII character");
}

PartFlag parse_part(const std::string& text) {
  constexpr std::uint32_t most_parts = 1 << 20;
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) {
    throw ArgumentError("--part is " + table::excerpt(text) + ", but must be like 1/8");
  }
  const std::uint64_t count =
      parse_number("N in --part I/N", text.substr(slash + 1), 1, most_parts);
  const std::uint64_t number = parse_number("I in --part I/N", text.substr(0, slash), 1, count);
  return {static_cast<std::uint32_t>(number), static_cast<std::uint32_t>(count)};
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
  add_text(command, "--delimiter", "CHAR", "tab, comma, semicolon, space, blanks or a character",
           [&](const std::string& text) { options.delimiter = parse_delimiter(text); });
  add_text(command, "--header", "yes|no|LINE", "Whether there is a header row, or on which line",
           [&](const std::string& text) {
             options.header = text == "no" ? table::Header::none : table::Header::present;
             if (text == "yes" || text == "no") return;
             options.header_line = parse_number("--header, unless yes or no,", text, 1, UINT32_MAX);
           });
  add_choice<table::Quotes>(command, "--quotes", options.quotes,
                            {{"csv", table::Quotes::csv}, {"literal", table::Quotes::literal}},
                            "Whether double quotes enclose fields, or are ordinary characters");
  add_text(command, "--encoding", "NAME", "Such as windows-1252; `bytes` takes keys as they are",
           [&](const std::string& text) { options.encoding = text; });
  command.option_defaults()->group("Options");
}

void add_values_flag(CLI::App& command, Arguments& arguments, const std::string& help) {
  std::vector<std::pair<std::string, ValuesFlag>> choices;
  for (const ValueKind kind : {ValueKind::unsigned_integer, ValueKind::signed_integer,
                               ValueKind::float32, ValueKind::float64, ValueKind::label}) {
    choices.emplace_back(name_of(kind), ValuesFlag{kind});
  }
  choices.emplace_back("row", ValuesFlag{ValueKind::unsigned_integer, true});
  add_choice(command, "--values", arguments.values, choices, help);
}

CLI::Option* add_capacity_flag(CLI::App& command, Arguments& arguments, const std::string& usual) {
  return add_number<std::uint64_t>(command, "--capacity", arguments.capacity, 0, max_capacity,
                                   "The most keys that the map will hold" + usual);
}

void add_check_bits_flag(CLI::App& command, Arguments& arguments, const std::string& usual) {
  add_number(command, "--check-bits", arguments.check_bits, 0U, max_check_bits,
             "At most 1 in 2^N absent keys gets a value (default: " + usual + ")");
}

/// `build` can take the capacity and the values' type from its input; `plan` needs them.
void add_shape_flags(CLI::App& command, Arguments& arguments, bool has_input) {
  const std::string inferred = has_input ? " (default: what the input needs)" : "";
  add_capacity_flag(command, arguments, inferred)->required(!has_input);
  add_values_flag(command, arguments,
                  has_input ? "The values' type, or row to number the keys from 0" + inferred
                            : "The values' type (default: uint)");
  add_number(command, "--value-bits", arguments.value_bits, 1U, max_stable_value_bits,
             "The width of a value: to 64, or 4096 if stable" + inferred);
  add_choice<KeyKind>(command, "--keys", arguments.key_kind,
                      {{"string", KeyKind::string}, {"int", KeyKind::integer}},
                      "The type of the keys (default: string)");
  add_number(command, "--key-bits", arguments.key_bits, 1U, 64U,
             "The width of an int key (default: 64)");
  add_check_bits_flag(command, arguments, "0");
  std::vector<std::pair<std::string, EngineKind>> engines;
  for (const EngineKind engine : all_engines()) engines.emplace_back(name_of(engine), engine);
  add_choice(command, "--engine", arguments.engine, engines,
             "incremental is small (default), stable takes wide\nvalues, dynamic erases, "
             "and growing also needs no capacity");
}

void add_threads_flag(CLI::App& command, Arguments& arguments) {
  add_number<unsigned>(command, "--threads", arguments.threads, 1, max_threads,
                       "Threads that insert; the map is the same (default: 1)");
}

void add_operand(CLI::App& command, const std::string& name, std::string& path,
                 const std::string& help) {
  add_text(command, name, "FILE", help, [&](const std::string& text) { path = text; })->required();
}

/// `take_operands` gathers the rest, after the first.
void add_inputs(CLI::App& command, const std::string& name, Arguments& arguments,
                const std::string& help) {
  add_text(command, name, "FILE ...", help, [&](const std::string& path) {
    arguments.operands.insert(arguments.operands.begin(), path);
  })->required();
}

void add_build_command(CLI::App& program, Arguments& arguments) {
  CLI::App& build = *program.add_subcommand("build", "Make a map from a table of keys and values");
  build.footer(help::build)->callback([&] { run_build(arguments); });
  add_inputs(build, "INPUT", arguments, "Tables, read as one; - is standard input");
  add_operand(build, "-o,--output", arguments.map_path, "Where to save the map");
  add_shape_flags(build, arguments, true);
  const auto take_labels = [&] { arguments.values = ValuesFlag{ValueKind::label}; };
  build
      .add_flag_callback("--labels", take_labels,
                         "The same as --values label: text, each stored once")
      ->excludes("--values");
  add_number<std::uint64_t>(build, "--seed", arguments.seed, 0, UINT64_MAX,
                            "The same seed and input give the same file (default: random)");
  add_text(build, "--part", "I/N", "Build only the I-th of N parts, from 1, for keyless join",
           [&](const std::string& text) { arguments.part = parse_part(text); });
  add_threads_flag(build, arguments);
  add_table_flags(build, arguments.table, true);
}

}  // namespace

void add_commands(CLI::App& program, Arguments& arguments, bool& check_failed) {
  const auto on_map = [&](const std::string& name, const std::string& purpose, const char* footer,
                          const std::function<void(const Arguments&)>& run) -> CLI::App& {
    CLI::App& command = *program.add_subcommand(name, purpose);
    command.footer(footer)->callback([&arguments, run] { run(arguments); });
    add_operand(command, "MAP", arguments.map_path, "A saved map");
    return command;
  };
  const auto with_table = [&](CLI::App& command) -> CLI::App& {
    add_inputs(command, "INPUT", arguments, "Tables, read as one; - is standard input");
    add_values_flag(command, arguments,
                    "How to read ambiguous numbers, or row for a list (default: as built)");
    add_table_flags(command, arguments.table, true);
    return command;
  };

  add_build_command(program, arguments);

  CLI::App& get = on_map("get", "Print the values of keys", help::get, run_get);
  add_text(get, "KEY", "TEXT ...", "Keys to look up; none, or -, reads standard input",
           [](const std::string&) {});  // for --help
  add_table_flags(get, arguments.table, false);

  CLI::App& add = with_table(on_map("add", "Add keys to a map", help::add, run_add));
  add.add_flag("--grow", arguments.grow, "Raise the capacity and widen the values as needed");
  add_threads_flag(add, arguments);
  with_table(on_map("update", "Change the values of present keys", help::update, run_update));

  CLI::App& erase =
      on_map("erase", "Remove keys from a dynamic or growing map", help::erase, run_erase);
  add_inputs(erase, "KEYS", arguments, "One key a line; - is standard input");
  add_table_flags(erase, arguments.table, false);

  CLI::App& shrink =
      on_map("shrink", "Turn a growing map into a small one", help::shrink, run_shrink);
  add_text(shrink, "-o,--output", "FILE", "Where to save it (default: in place)",
           [&](const std::string& path) { arguments.output_path = path; });
  add_capacity_flag(shrink, arguments, " (default: those it has)");
  add_check_bits_flag(shrink, arguments, "as it was");

  CLI::App& join = *program.add_subcommand("join", "Make a map of the parts from build --part");
  join.footer(help::join)->callback([&] { run_join(arguments); });
  add_inputs(join, "PART", arguments, "Every part, in any order");
  add_operand(join, "-o,--output", arguments.map_path, "Where to save the map");

  with_table(on_map("verify", "Check a map against a table", help::verify,
                    [&](const Arguments& a) { check_failed = !run_verify(a); }));
  on_map("info", "Check a map and describe it", help::info, run_info)
      .add_flag("--json", arguments.json, "Print JSON");

  CLI::App& plan = *program.add_subcommand("plan", "Print the rounds and size of a future map");
  plan.footer(help::plan)->callback([&] { run_plan(arguments); });
  add_shape_flags(plan, arguments, false);
  plan.add_flag("--json", arguments.json, "Print JSON, as keyless-prove --schedule reads it");
}

}  // namespace keyless::cli
