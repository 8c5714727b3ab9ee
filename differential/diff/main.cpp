// keyless-diff: runs scripts on the library and on the reference, and compares them.
#include <getopt.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>

#include "diff/isolation.hpp"
#include "model/generator.hpp"
#include "model/runner.hpp"
#include "model/shrink.hpp"
#include "model/watchdog.hpp"

namespace keyless::differential {
namespace {

constexpr std::string_view usage_text =
    R"(usage: keyless-diff [--seed S] [--operations N] [--replay FILE]

Makes random calls on every kind of map, and compares its answers and its state with those of the
reference. A failure is shrunk and saved in the current folder as keyless-diff-S.txt.

  --seed S         which scripts to run (default 1)
  --operations N   how many calls to make; a batch is one call (default 1000000)
  --replay FILE    run a saved script instead; - is standard input

Exit status: 0 no mismatch, 1 a mismatch, 2 bad usage or input.
)";

struct Request {
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> operations;
  std::optional<std::string> replay;
  bool help = false;
};

Request parse_request(int argc, char** argv) {
  constexpr std::array<option, 5> options{{{"seed", required_argument, nullptr, 's'},
                                           {"operations", required_argument, nullptr, 'o'},
                                           {"replay", required_argument, nullptr, 'r'},
                                           {"help", no_argument, nullptr, 'h'},
                                           {}}};
  Request request;
  for (int at = optind, flag = 0;
       (flag = getopt_long(argc, argv, "+:h", options.data(), nullptr)) != -1; at = optind) {
    if (flag == 's') request.seed = parse_number("--seed", optarg);
    if (flag == 'o') request.operations = parse_number("--operations", optarg);
    if (flag == 'r') request.replay = optarg;
    if (flag == 'h') request.help = true;
    if (flag == ':') throw std::invalid_argument(std::string(argv[at]) + " needs a value");
    if (flag == '?') throw std::invalid_argument(std::string("unknown option ") + argv[at]);
  }
  if (optind < argc) throw std::invalid_argument(std::string("unexpected word ") + argv[optind]);
  if (request.operations == 0U) throw std::invalid_argument("--operations must be at least 1");
  if (request.replay && (request.seed || request.operations)) {
    throw std::invalid_argument("--replay does not go with --seed or --operations");
  }
  return request;
}

/// The limit is hundreds of times what a script needs, even under a sanitizer. A deadlock uses no
/// CPU time, so there is a far later alarm on the wall clock too.
void run_with_time_limit(const Script& script, Reach& reach) {
  std::size_t keys = 0;
  for (const Operation& operation : script.operations) keys += 1 + operation.keys.size();
  const std::size_t buckets = std::size_t{script.setup.plan.segments} * script.setup.plan.buckets;
  const std::size_t seconds = 2 + keys / 500 + keys * buckets / 100'000;
  abort_after_cpu_seconds(static_cast<long>(seconds));
  ::alarm(static_cast<unsigned>(300 + 10 * seconds));
  run(script, reach);
  ::alarm(0);
  abort_after_cpu_seconds(0);
}

std::optional<std::string> failure_of_script(const Script& script, bool silent) {
  Reach reach;
  return failure_of([&] { run_with_time_limit(script, reach); }, silent);
}

int replay(const std::string& path) {
  std::ifstream file;
  if (path != "-") file.open(path);
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot read " + path);
  Script script;
  try {
    script = read_script(path == "-" ? std::cin : file);
  } catch (const std::invalid_argument& error) {
    throw std::runtime_error(path + ": " + error.what());
  }
  if (const auto failure = failure_of_script(script, false)) {
    std::cout << "MISMATCH " << *failure << '\n';
    return 1;
  }
  std::cout << script.operations.size() << " operations: no mismatch\n";
  return 0;
}

/// An earlier failure's file is never overwritten.
std::string unused_file_name(std::uint64_t seed) {
  const std::string stem = "keyless-diff-" + std::to_string(seed);
  std::string name = stem + ".txt";
  std::error_code unreadable;
  for (int copy = 2; std::filesystem::exists(name, unreadable); ++copy) {
    name = stem + "-" + std::to_string(copy) + ".txt";
  }
  return name;
}

/// Sets `cause` to that of the result.
Script shrunk_if_it_recurs(const Script& script, std::string& cause) {
  const auto fails = [&](const Script& candidate) {
    const auto found = failure_of_script(candidate, true);
    cause = found.value_or(cause);
    return found.has_value();
  };
  if (!fails(script)) {
    std::cout << "The script passes on its own, so suspect a race, an earlier script or the "
                 "machine\n";
    return script;
  }
  Script shrunk = shrink(script, fails, std::chrono::steady_clock::now() + std::chrono::minutes(1));
  std::cout << "Shrunk from " << script.operations.size() << " to " << shrunk.operations.size()
            << " operations, it fails " << cause << '\n';
  return shrunk;
}

void shrink_and_save(const Script& script, std::string cause, std::uint64_t seed) {
  const Script shrunk = shrunk_if_it_recurs(script, cause);
  const std::string name = unused_file_name(seed);
  if (std::ofstream(name) << "# " << cause << '\n' << shrunk << std::flush) {
    std::cout << "Run it again with: keyless-diff --replay " << name << '\n';
  } else {
    std::cout << "Cannot write " << name << ", so here it is:\n" << shrunk;
  }
}

struct Progress {
  std::uint64_t scripts = 0;
  std::uint64_t operations = 0;
  std::uint64_t keys = 0;
  Reach reach;
};

int campaign(std::uint64_t seed, std::uint64_t operations) {
  const auto progress = shared_with_children<Progress>();
  const auto next_script = [&] {
    Script script = campaign_script(seed, progress->scripts);
    script.operations.resize(
        std::min<std::uint64_t>(script.operations.size(), operations - progress->operations));
    return script;
  };
  const auto failure = failure_of([&] {
    for (; progress->operations < operations; ++progress->scripts) {
      const Script script = next_script();
      run_with_time_limit(script, progress->reach);
      progress->operations += script.operations.size();
      for (const Operation& operation : script.operations) progress->keys += operation.keys.size();
    }
  });
  if (failure && progress->operations == operations) {  // a sanitizer reports leaks at the exit
    std::cout << "MISMATCH after the last script, " << *failure << '\n';
    return 1;
  }
  if (failure) {
    std::cout << "MISMATCH in script " << progress->scripts + 1 << ", " << *failure << std::endl;
    shrink_and_save(next_script(), *failure, seed);
    return 1;
  }
  for (std::size_t i = 0; i < place_names.size(); ++i) {
    std::cout << std::setw(12) << progress->reach.counts[i] << "  " << place_names[i] << '\n';
  }
  const bool both = cpu_supports(detail::KernelSet::bmi2_avx2);
  std::cout << progress->operations << " operations on " << progress->keys << " keys in "
            << progress->scripts << " scripts, seed " << seed << ", "
            << (both ? "both kernel sets" : "portable kernels only") << ": no mismatch\n";
  return 0;
}

int serve(const Request& request) {
  if (request.help) {
    std::cout << usage_text;
    return 0;
  }
  if (request.replay) return replay(*request.replay);
  return campaign(request.seed.value_or(1), request.operations.value_or(1'000'000));
}

}  // namespace
}  // namespace keyless::differential

int main(int argc, char** argv) {
  using namespace keyless::differential;
  try {
    const int status = serve(parse_request(argc, argv));
    if (!std::cout.flush()) throw std::runtime_error("cannot write the output");
    return status;
  } catch (const std::invalid_argument& error) {
    std::cerr << "keyless-diff: " << error.what() << "; see keyless-diff --help\n";
  } catch (const std::exception& error) {
    std::cerr << "keyless-diff: " << error.what() << '\n';
  }
  return 2;
}
