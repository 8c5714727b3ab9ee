#include "cli/program.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include <CLI/CLI.hpp>
#include <keyless/errors.hpp>

#include "api/reshape.hpp"
#include "catalog.hpp"
#include "cli/prover.hpp"
#include "cli/schedule_file.hpp"
#include "help/help_layout.hpp"
#include "table/number.hpp"

namespace keyless::proofs {
namespace {

constexpr std::string_view message_prefix = "keyless-prove: ";

struct Request {
  std::optional<std::string> schedule_path;
  std::optional<std::filesystem::path> smt2_directory;
  std::optional<std::string> junit_path;
  std::string prefix;
  std::uint64_t reserve = 0;
  detail::Shape shape{.keys = KeyKind::string};  // as in `keyless plan`
};

/// Numbers are spelt as for `keyless`: CLI11 alone would wrap -1 and read 010 as 8.
template <class Number>
CLI::Option* add_number(CLI::App& app, const std::string& name, Number& target,
                        const std::string& help) {
  const auto read = [name, &target](const std::string& text) {
    table::Number number;
    std::string fault(number.parse(text));
    if (fault.empty() && number.bits() > 8 * sizeof target) fault = "is too large";
    if (!fault.empty()) throw ArgumentError(name + ": \"" + text + "\" " + fault);
    target = static_cast<Number>(number.low_word());
  };
  return app.add_option_function<std::string>(name, read, help)->type_name("N");
}

void add_options(CLI::App& app, Request& request) {
  detail::Shape& shape = request.shape;
  const auto add_text = [&](const char* name, const char* type, const char* help, auto read) {
    return app.add_option_function<std::string>(name, read, help)->type_name(type);
  };
  CLI::Option* capacity =
      add_number(app, "--capacity", shape.capacity, "Prove the plan for this many keys");
  CLI::Option* value_bits =
      add_number(app, "--value-bits", shape.value_bits, "The width of a value");
  capacity->needs(value_bits);
  for (CLI::Option* option :
       {value_bits,
        add_number(app, "--key-bits", shape.key_bits, "The width of an integer key (default 64)"),
        add_number(app, "--check-bits", shape.check_bits, "As for keyless build (default 0)"),
        add_number(app, "--reserve", request.reserve, "Prove the plan after reserve(N)"),
        add_text("--engine", "NAME", "incremental (default), stable, dynamic or growing",
                 [&](const std::string& name) { shape.engine = engine_named(name); }),
        add_text("--keys", "TYPE", "string (default) or int",
                 [&](const std::string& name) { shape.keys = keys_named(name); })}) {
    option->needs(capacity);
  }
  CLI::Option* schedule =
      add_text("--schedule", "FILE", "Prove a schedule from `keyless plan --json`; - reads stdin",
               [&](const std::string& path) { request.schedule_path = path; })
          ->excludes(capacity);
  app.add_option("--only", request.prefix, "Prove only names that start so: paper, kernel, budget")
      ->type_name("PREFIX")
      ->excludes(capacity, schedule);
  add_text("--smt2", "DIR", "Also write each obligation as SMT-LIB 2 files",
           [&](const std::string& path) {
             if (path.empty()) throw ArgumentError("--smt2 needs a directory");
             request.smt2_directory = path;
           });
  add_text("--junit", "FILE", "Also write the verdicts as JUnit XML",
           [&](const std::string& path) { request.junit_path = path; });
  app.set_version_flag("--version", "keyless-prove " KEYLESS_PROVE_VERSION);
  app.footer("Exit status: 0 all proved, 1 something is not proved, 2 bad usage, input or I/O.");
}

/// No map can be given a plan, so a proof of any but the planner's says nothing about a real one.
void note_unused_plan(const detail::Plan& plan, const std::string& name, std::ostream& err) {
  const detail::Plan planned = detail::make_plan(plan.shape);
  if (plan == planned) return;
  err << message_prefix << name << ": note: new maps do not use this plan but the planner's, "
      << "whose budget_bits is " << detail::budget_bits(planned) << '\n';
}

Schedule load_schedule(const std::string& path, std::istream& in, std::ostream& err) {
  const std::string name = path == "-" ? "standard input" : path;
  std::ifstream file;
  if (path != "-") {
    if (std::filesystem::is_directory(path)) throw IoError(path + " is a directory");
    file.open(path, std::ios::binary);
    if (!file) throw IoError("cannot open " + path + ": " + std::strerror(errno));
  }
  try {
    Schedule schedule = read_schedule(path == "-" ? in : file);
    for (const std::string& field : schedule.unknown_fields) {
      err << message_prefix << name << ": ignoring the unknown field " << field << '\n';
    }
    note_unused_plan(schedule.plan, name, err);
    return schedule;
  } catch (const ArgumentError& error) {
    throw ArgumentError(name + ": " + error.what());
  }
}

Schedule planned_schedule(const Request& request) {
  detail::Plan plan = detail::make_plan(request.shape);
  if (request.reserve > plan.capacity()) {
    detail::require_range("--reserve", request.reserve, 0, detail::reserve_limit_of(plan));
    plan.reserved = request.reserve - plan.capacity();
  }
  return {plan, detail::budget_bits(plan), {}};
}

int parse_and_prove(std::vector<std::string> arguments, std::istream& in, std::ostream& out,
                    std::ostream& err) {
  CLI::App app(
      "Proves with Z3 that one plan fits its budget in every round. Without --capacity or\n"
      "--schedule, it proves the paper's inequalities, the word kernels and a sweep of plans.",
      "keyless-prove");
  help::use_layout(app);
  Request request;
  add_options(app, request);
  try {
    std::reverse(arguments.begin(), arguments.end());  // as CLI11 takes them
    app.parse(arguments);
  } catch (const CLI::Success& help) {
    return app.exit(help, out, err);
  }

  std::optional<Schedule> schedule;
  if (request.schedule_path) schedule = load_schedule(*request.schedule_path, in, err);
  if (app.count("--capacity") > 0) schedule = planned_schedule(request);
  JunitReport junit("keyless-prove", request.junit_path);
  Prover prover(out, junit, request.smt2_directory);
  bool proved = true;
  if (!schedule) {
    proved = prover.prove_all(request.prefix);
  } else if (const auto fault = prover.prove_plan(schedule->plan, schedule->budget_bits)) {
    err << message_prefix << *fault << '\n';
    proved = false;
  }
  junit.finish();
  return proved ? 0 : 1;
}

}  // namespace

int run_program(std::vector<std::string> arguments, std::istream& in, std::ostream& out,
                std::ostream& err) {
  try {
    const int status = parse_and_prove(std::move(arguments), in, out, err);
    if (!out.flush()) throw IoError("cannot write to standard output");
    return status;
  } catch (const std::exception& error) {
    err << message_prefix << error.what() << '\n';
    return 2;
  }
}

}  // namespace keyless::proofs
