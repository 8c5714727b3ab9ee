// Judges obligations and reports on them.
#pragma once

#include <filesystem>
#include <optional>
#include <ostream>

#include "budget/plan_proof.hpp"

namespace keyless::proofs {

class Prover {
 public:
  /// With `smt2_directory`, every obligation that is judged is also written there.
  Prover(std::ostream& out, std::optional<std::filesystem::path> smt2_directory)
      : out_(out), smt2_directory_(std::move(smt2_directory)) {}

  /// The paper, the kernels and the sweep, as far as their names start with `prefix`. Returns
  /// whether all are proved. Throws `ArgumentError` if no name does.
  bool prove_all(const std::string& prefix);

  /// Prints the budget round by round. Returns what breaks it, or nothing if it is proved.
  std::optional<std::string> prove_plan(const detail::Plan& plan, std::uint64_t budget_bits);

 private:
  Outcome settle(const Obligation& obligation, z3::context& context);
  void report(const Obligation& obligation, const Outcome& outcome);
  void sweep(detail::EngineKind engine, const std::string& prefix);

  std::ostream& out_;
  std::optional<std::filesystem::path> smt2_directory_;
  std::uint64_t judged_ = 0;
  std::uint64_t failed_ = 0;
};

}  // namespace keyless::proofs
