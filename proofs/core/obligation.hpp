// Obligations, and the one procedure that judges them.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace z3 {
class context;
class solver;
}  // namespace z3

namespace keyless::proofs {

class Claim;

/// The theory of a claim, which selects Z3's decision procedure.
enum class Logic {
  constants,  // no variable: exact arithmetic evaluates the claim, and nothing is searched
  linear_integers,
  integers,
  reals,
  bit_vectors
};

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

/// A linear question about a plan takes some 30,000 steps. Now and then the search goes astray, led
/// by what the solver saw before, and runs on for minutes. So after this many steps a new solver
/// takes over.
inline constexpr unsigned quick_step_limit = 200'000;

/// What a judge has seen may steer its search, so a hard claim should get a new one.
class Judge {
 public:
  explicit Judge(unsigned step_limit = default_step_limit);
  ~Judge();

  /// Asks Z3 three questions: does the claim hold, can its premises hold, and is its twin false?
  Outcome decide(const Obligation& obligation);

  /// Writes the three questions as SMT-LIB 2 files, each with the answer that a proof needs as its
  /// `:status`. Throws `IoError`.
  void write_smt2(const Obligation& obligation, const std::filesystem::path& directory);

 private:
  z3::solver solver_for(Logic logic);
  z3::solver& quick_solver();  // for linear claims

  unsigned step_limit_;
  std::unique_ptr<z3::context> context_;
  std::unique_ptr<z3::solver> quick_solver_;  // kept, as making one costs more than using it
};

}  // namespace keyless::proofs
