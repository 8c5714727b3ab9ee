// Obligations, and the one procedure that judges them.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace z3 {
class context;
}

namespace keyless::proofs {

class Claim;

/// The theory of a claim, which selects Z3's decision procedure.
enum class Logic { reals, integers_and_reals, bit_vectors };

struct Obligation {
  std::string name;       // a path, such as "paper/table/last-round"
  std::string statement;  // in words
  Logic logic = Logic::reals;
  std::function<void(Claim&)> state;
};

using Obligations = std::vector<Obligation>;

enum class Verdict {
  proved,    // and its premises are satisfiable, and its twin is refuted
  refuted,   // with a counterexample
  unknown,   // Z3 gave up or ran out of steps
  vacuous,   // it holds only because its premises contradict each other
  toothless  // it holds, but so does its twin
};

std::string_view name_of(Verdict verdict);

struct Outcome {
  Verdict verdict = Verdict::unknown;
  std::string detail;  // the counterexample, or what went wrong
};

/// Z3's resource limit for one query. It counts steps, so verdicts do not depend on machine load.
inline constexpr unsigned default_step_limit = 400'000'000;

/// Asks Z3 three questions: does the claim hold, can its premises hold, and is its twin false?
Outcome judge(const Obligation& obligation, z3::context& context,
              unsigned step_limit = default_step_limit);

/// Writes the three questions as SMT-LIB 2 files, each with the answer that a proof needs as its
/// `:status`. Throws `IoError`.
void write_smt2(const Obligation& obligation, z3::context& context,
                const std::filesystem::path& directory);

}  // namespace keyless::proofs
