#include "core/obligation.hpp"

#include <algorithm>
#include <fstream>

#include <keyless/errors.hpp>

#include "core/claim.hpp"

namespace keyless::proofs {
namespace {

/// Formulas whose satisfiability is asked. `claim` and `twin` ask for a counterexample.
struct Questions {
  Term claim;
  Term premises;
  Term twin;
};

Questions questions_of(const Obligation& obligation, z3::context& context) {
  const auto stated = [&](bool twin) {
    Claim claim(context, twin);
    obligation.state(claim);
    return std::pair(claim.premise(), claim.conclusion());
  };
  const auto [premise, conclusion] = stated(false);
  const auto [twin_premise, twin_conclusion] = stated(true);
  return {premise && !conclusion, premise, twin_premise && !twin_conclusion};
}

const char* smt_name(Logic logic) {
  if (logic == Logic::reals) return "QF_NRA";
  return logic == Logic::bit_vectors ? "QF_BV" : "ALL";
}

/// Only procedures without internal time-outs: Z3's default portfolio for arithmetic has some.
z3::tactic procedure_for(Logic logic, z3::context& context) {
  if (logic == Logic::reals) return {context, "qfnra-nlsat"};
  if (logic == Logic::bit_vectors) return {context, "qfbv"};
  return z3::tactic(context, "simplify") & z3::tactic(context, "smt");
}

std::string describe(const z3::model& model) {
  std::vector<std::string> values;
  for (unsigned i = 0; i < model.num_consts(); ++i) {
    const z3::func_decl variable = model.get_const_decl(i);
    const Term value = model.get_const_interp(variable);
    values.push_back(variable.name().str() + " = " +
                     (value.is_real() ? value.get_decimal_string(6) : value.to_string()));
  }
  std::sort(values.begin(), values.end());
  std::string text;
  for (const std::string& value : values) text += (text.empty() ? "" : ", ") + value;
  return text;
}

struct Answer {
  z3::check_result result;
  std::string detail;
};

Answer ask(const Term& formula, Logic logic, unsigned step_limit) {
  // A formula without variables needs arithmetic, but no search.
  const Term simple = formula.is_true() ? formula : formula.simplify();
  if (simple.is_true() || simple.is_false()) return {simple.is_true() ? z3::sat : z3::unsat, ""};

  z3::solver solver = procedure_for(logic, formula.ctx()).mk_solver();
  solver.set("rlimit", step_limit);
  solver.add(formula);
  const z3::check_result result = solver.check();
  if (result == z3::sat) return {result, describe(solver.get_model())};
  return {result, result == z3::unknown ? solver.reason_unknown() : ""};
}

void write_question(const Obligation& obligation, const Term& formula, const char* status,
                    const std::filesystem::path& path) {
  const std::string title = obligation.name + ": " + obligation.statement;
  std::ofstream file(path);
  file << Z3_benchmark_to_smtlib_string(formula.ctx(), title.c_str(), smt_name(obligation.logic),
                                        status, "", 0, nullptr, formula);
  file.close();
  if (!file) throw IoError("cannot write " + path.string());
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::proved:
      return "proved";
    case Verdict::refuted:
      return "refuted";
    case Verdict::vacuous:
      return "vacuous";
    case Verdict::toothless:
      return "toothless";
    case Verdict::unknown:
      break;
  }
  return "unknown";
}

Outcome judge(const Obligation& obligation, z3::context& context, unsigned step_limit) {
  const Questions questions = questions_of(obligation, context);

  const Answer claim = ask(questions.claim, obligation.logic, step_limit);
  if (claim.result == z3::sat) return {Verdict::refuted, claim.detail};
  if (claim.result == z3::unknown) return {Verdict::unknown, "the claim: " + claim.detail};

  const Answer premises = ask(questions.premises, obligation.logic, step_limit);
  if (premises.result == z3::unsat) return {Verdict::vacuous, "the premises cannot all hold"};
  if (premises.result == z3::unknown) return {Verdict::unknown, "the premises: " + premises.detail};

  const Answer twin = ask(questions.twin, obligation.logic, step_limit);
  if (twin.result == z3::unsat) return {Verdict::toothless, "the wrong twin holds too"};
  if (twin.result == z3::unknown) return {Verdict::unknown, "the twin: " + twin.detail};
  return {Verdict::proved, ""};
}

void write_smt2(const Obligation& obligation, z3::context& context,
                const std::filesystem::path& directory) {
  const std::filesystem::path stem = directory / obligation.name;
  std::error_code error;
  std::filesystem::create_directories(stem.parent_path(), error);
  if (error) throw IoError("cannot create " + stem.parent_path().string() + ": " + error.message());

  const Questions questions = questions_of(obligation, context);
  write_question(obligation, questions.claim, "unsat", stem.string() + ".smt2");
  write_question(obligation, questions.premises, "sat", stem.string() + ".premises.smt2");
  write_question(obligation, questions.twin, "sat", stem.string() + ".twin.smt2");
}

}  // namespace keyless::proofs
