// Pins what is claimed. Z3 proves a weaker claim as gladly as the intended one.
#include <iterator>
#include <set>
#include <unordered_map>

#include "budget/sweep.hpp"
#include "budget/theorem.hpp"
#include "catalog.hpp"
#include "cli/obligations.hpp"
#include "cli/program.hpp"
#include "core/claim.hpp"
#include "pins.hpp"

namespace keyless::proofs {
namespace {

/// Hashes a term's structure, since Z3's printing differs between versions. It ignores what follows
/// from the compiler's order of arguments: the numbers of fresh variables, and order and repetition
/// within a conjunction or an equation.
class TermHasher {
 public:
  std::string operator()(const Term& term) {
    if (const auto found = known_.find(term.id()); found != known_.end()) return found->second;
    std::vector<std::string> arguments;
    for (unsigned i = 0; i < term.num_args(); ++i) arguments.push_back((*this)(term.arg(i)));
    if (term.is_and() || term.is_eq()) {
      const std::set<std::string> distinct(arguments.begin(), arguments.end());
      arguments.assign(distinct.begin(), distinct.end());
    }
    std::string text = head_of(term);
    for (const std::string& argument : arguments) text += ' ' + argument;
    return known_[term.id()] = std::to_string(hash_of(text));
  }

 private:
  static std::string head_of(const Term& term) {
    const std::string width = term.is_bv() ? std::to_string(term.get_sort().bv_size()) + ':' : "";
    if (term.is_numeral()) return width + Z3_get_numeral_string(term.ctx(), term);
    const std::string name = term.decl().name().str();
    const bool extracts = term.decl().decl_kind() == Z3_OP_EXTRACT;
    return width + name.substr(0, name.find('.')) + (extracts ? std::to_string(term.lo()) : "");
  }

  std::unordered_map<unsigned, std::string> known_;
};

std::string summary_of(const Obligation& obligation, z3::context& context) {
  std::string summary = obligation.name + ' ' + obligation.statement;
  for (const bool twin : {false, true}) {
    Claim claim(context, twin);
    obligation.state(claim);
    summary += ' ' + TermHasher()(z3::implies(claim.premise(), claim.conclusion()));
  }
  return summary;
}

TEST(Pins, GeneralClaims) {
  z3::context context;
  std::string lines;
  for (const Obligation& obligation : general_obligations()) {
    lines += digest_of(summary_of(obligation, context)) + ' ' + obligation.name + '\n';
  }
  expect_pinned("general-claims.txt", lines);
}

TEST(Pins, ClaimsAboutPlans) {
  std::vector<detail::Plan> plans;
  for (const EngineKind engine :
       {EngineKind::incremental, EngineKind::dynamic, EngineKind::stable}) {
    const std::vector<detail::Shape> shapes = swept_shapes(engine);
    for (std::size_t i = 0; i < shapes.size(); i += 181) plans.push_back(make_plan(shapes[i]));
  }
  const std::vector<detail::Plan> shrunk = swept_shrunk_plans();
  for (std::size_t i = 0; i < shrunk.size(); i += 4) plans.push_back(shrunk[i]);
  plans.push_back(swept_reserved_plans().back());
  plans.push_back(detail::make_plan({EngineKind::growing, KeyKind::integer, 10'000'000, 32}));
  plans.push_back(detail::make_plan({EngineKind::growing, KeyKind::string, 1U << 24, 8, 64, 8}));

  z3::context context;
  std::string lines;
  for (const detail::Plan& plan : plans) {
    std::string summary;
    for (const Obligation& each : obligations_of(plan)) summary += summary_of(each, context);
    lines += digest_of(summary) + ' ' + std::string(name_of(plan.shape.engine)) + '/' +
             label_of(plan.shape) + '\n';
  }
  expect_pinned("plan-claims.txt", lines);
}

TEST(Pins, Reports) {
  std::string lines;
  for (const std::string command :
       {"--capacity 3000000 --value-bits 4 --check-bits 8 --keys int --key-bits 40",
        "--capacity 100000 --value-bits 100 --engine stable",
        "--capacity 1000 --value-bits 16 --engine dynamic",
        "--capacity 500000 --value-bits 8 --engine growing --keys int --check-bits 8",
        "--only budget/shrunk"}) {
    std::istringstream words(command);
    std::ostringstream out;
    const int status =
        run_program({std::istream_iterator<std::string>(words), {}}, words, out, out);
    lines += "$ keyless-prove " + command + '\n' + out.str();
    lines += "status " + std::to_string(status) + "\n\n";
  }
  for (const std::string& theorem : {std::string(space_theorem()), std::string(growth_theorem())}) {
    for (std::size_t at = 0; (at = lines.find(theorem)) != std::string::npos;) {
      lines.replace(at, theorem.size(), "[a theorem, which the manual pins]\n");
    }
  }
  expect_pinned("reports.txt", lines);
}

}  // namespace
}  // namespace keyless::proofs
