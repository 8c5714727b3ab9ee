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

Answer evaluate(const Term& formula) {
  const Term simple = formula.is_true() ? formula : formula.simplify();
  if (simple.is_true() || simple.is_false()) return {simple.is_true() ? z3::sat : z3::unsat, ""};
  return {z3::unknown, "it is not a constant"};
}

Answer search(z3::solver solver, const Term& formula, bool describes) {
  solver.push();
  solver.add(formula);
  Answer answer{solver.check(), ""};
  if (answer.result == z3::sat && describes) answer.detail = describe(solver.get_model());
  if (answer.result == z3::unknown) answer.detail = solver.reason_unknown();
  solver.pop();
  return answer;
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

Judge::Judge(unsigned step_limit)
    : step_limit_(step_limit), context_(std::make_unique<z3::context>()) {}

Judge::~Judge() = default;

z3::solver Judge::solver_for(Logic logic) {
  z3::solver solver = procedure_for(logic, *context_).mk_solver();
  solver.set("rlimit", step_limit_);
  return solver;
}

z3::solver& Judge::quick_solver() {
  if (!quick_solver_) {
    quick_solver_ = std::make_unique<z3::solver>(*context_, z3::solver::simple());
    quick_solver_->set("rlimit", std::min(step_limit_, quick_step_limit));
  }
  return *quick_solver_;
}

Outcome Judge::decide(const Obligation& obligation) {
  const Questions questions = questions_of(obligation, *context_);
  const auto ask = [&](const Term& formula) {
    if (obligation.logic == Logic::constants) return evaluate(formula);
    const bool describes = &formula == &questions.claim;
    if (obligation.logic == Logic::linear_integers) {
      Answer answer = search(quick_solver(), formula, describes);
      if (answer.result != z3::unknown) return answer;
      quick_solver_.reset();
    }
    return search(solver_for(obligation.logic), formula, describes);
  };

  const Answer claim = ask(questions.claim);
  if (claim.result == z3::sat) return {Verdict::refuted, claim.detail};
  if (claim.result == z3::unknown) return {Verdict::unknown, "the claim: " + claim.detail};

  const Answer premises = ask(questions.premises);
  if (premises.result == z3::unsat) return {Verdict::vacuous, "the premises cannot all hold"};
  if (premises.result == z3::unknown) return {Verdict::unknown, "the premises: " + premises.detail};

  const Answer twin = ask(questions.twin);
  if (twin.result == z3::unsat) return {Verdict::toothless, "the wrong twin holds too"};
  if (twin.result == z3::unknown) return {Verdict::unknown, "the twin: " + twin.detail};
  return {Verdict::proved, ""};
}

void Judge::write_smt2(const Obligation& obligation, const std::filesystem::path& directory) {
  const std::filesystem::path stem = directory / obligation.name;
  std::error_code error;
  std::filesystem::create_directories(stem.parent_path(), error);
  if (error) throw IoError("cannot create " + stem.parent_path().string() + ": " + error.message());

  const Questions questions = questions_of(obligation, *context_);
  write_question(obligation, questions.claim, "unsat", stem.string() + ".smt2");
  write_question(obligation, questions.premises, "sat", stem.string() + ".premises.smt2");
  write_question(obligation, questions.twin, "sat", stem.string() + ".twin.smt2");
}

}  // namespace keyless::proofs
