#include "cli/prover.hpp"

#include <iomanip>
#include <utility>

#include <keyless/errors.hpp>

#include "budget/growth.hpp"
#include "budget/sweep.hpp"
#include "budget/theorem.hpp"
#include "catalog.hpp"
#include "cli/obligations.hpp"
#include "plan/tail_bounds.hpp"

namespace keyless::proofs {
namespace {

constexpr int verdict_width = 10;

void print_shape(std::ostream& out, const detail::Shape& shape) {
  out << "engine " << name_of(shape.engine) << ", key_type " << name_of(shape.keys) << ", capacity "
      << shape.capacity << ", value_bits " << shape.value_bits << ", key_bits " << shape.key_bits
      << ", check_bits " << shape.check_bits;
}

void print_guarantee(std::ostream& out, EngineKind engine) {
  out << "\nThe budget holds for distinct keys and ideal hashes, except with probability 2^-"
      << detail::failure_bits << ".\n";
  if (engine == EngineKind::dynamic) {
    out << "That is the probability for each set of keys that the map passes through.\n";
  }
  if (engine == EngineKind::stable) {
    out << "It also assumes a distribution of the offsets, which is tested but not proved.\n";
  }
}

/// A column holds its longest possible number and a space.
template <class... Cells>
void print_row(std::ostream& out, const Cells&... cells) {
  constexpr std::array widths{5, 14, 4, 14, 18, 18};
  std::size_t column = 0;
  ((out << std::right << std::setw(widths.at(column++)) << cells), ...);
}

}  // namespace

Outcome Prover::settle(const Obligation& obligation, Judge& judge) {
  if (smt2_directory_) judge.write_smt2(obligation, *smt2_directory_);
  Outcome outcome = judge.decide(obligation);
  const bool proved = outcome.verdict == Verdict::proved;
  ++judged_;
  failed_ += proved ? 0 : 1;
  evaluated_ += proved && obligation.logic == Logic::constants ? 1 : 0;
  return outcome;
}

void Prover::record(const Obligation& obligation, const Outcome& outcome) {
  const auto before = std::exchange(recorded_at_, std::chrono::steady_clock::now());
  JunitReport::Case result{obligation.name,
                           std::chrono::duration<double>(recorded_at_ - before).count(),
                           {},
                           obligation.statement};
  if (outcome.verdict != Verdict::proved) result.failure = name_of(outcome.verdict);
  if (!outcome.detail.empty()) result.details += '\n' + outcome.detail;
  junit_.add(result);
}

void Prover::print_counts() {
  out_ << '\n'
       << judged_ - failed_ - evaluated_ << " solver proofs, for all values of their variables; "
       << evaluated_ << " evaluated checks, on a plan's constants.\n";
}

void Prover::report(const Obligation& obligation, const Outcome& outcome) {
  record(obligation, outcome);
  const std::string indent(verdict_width, ' ');
  out_ << std::left << std::setw(verdict_width) << name_of(outcome.verdict) << obligation.name
       << '\n'
       << indent << obligation.statement << '\n';
  if (!outcome.detail.empty()) {
    out_ << indent << (outcome.verdict == Verdict::refuted ? "Counterexample: " : "Because: ")
         << outcome.detail << '\n';
  }
  out_.flush();
}

void Prover::sweep(const std::string& name, bool grows, const std::vector<SweptPlan>& swept,
                   const std::string& prefix) {
  const std::uint64_t failed_before = failed_;
  std::uint64_t plans = 0;
  Judge judge;
  for (const SweptPlan& plan : swept) {
    const std::string path = name + "/" + plan.label + "/";
    if (!path.starts_with(prefix) && !prefix.starts_with(path)) continue;
    const std::uint64_t judged_before = judged_;
    for (Obligation& obligation : plan.obligations()) {
      obligation.name.insert(0, path);
      if (!obligation.name.starts_with(prefix)) continue;
      const Outcome outcome = settle(obligation, judge);
      if (outcome.verdict != Verdict::proved || prefix.size() > name.size() + 1) {
        report(obligation, outcome);
      }
    }
    plans += judged_ > judged_before ? 1 : 0;
  }
  (grows ? grown_ : planned_) |= plans > 0;
  if (plans == 0 || failed_ > failed_before || prefix.size() > name.size() + 1) return;
  const std::string each = "each of " + std::to_string(plans) + " plans";
  report({name,
          grows ? "Every stage of " + each + " keeps its promise."
                : "Every round of " + each + " fits its budget.",
          {},
          {}},
         {Verdict::proved, ""});
}

bool Prover::prove_all(const std::string& prefix) {
  for (const Obligation& obligation : general_obligations()) {
    if (!obligation.name.starts_with(prefix)) continue;
    Judge judge;
    report(obligation, settle(obligation, judge));
  }
  for (const EngineKind engine : all_engines()) {
    const bool grows = engine == EngineKind::growing;
    std::vector<SweptPlan> plans;
    for (const detail::Shape& shape : grows ? swept_growing_shapes() : swept_shapes(engine)) {
      plans.push_back(
          {label_of(shape), [shape] { return obligations_of(detail::make_plan(shape)); }});
    }
    sweep("budget/" + std::string(name_of(engine)), grows, plans, prefix);
  }
  for (const auto& [name, reshaped] : {std::pair("budget/shrunk", &swept_shrunk_plans),
                                       std::pair("budget/reserved", &swept_reserved_plans)}) {
    if (!prefix.starts_with(name) && !std::string_view(name).starts_with(prefix)) continue;
    std::vector<SweptPlan> plans;
    for (const detail::Plan& plan : reshaped()) {
      plans.push_back({label_of(plan), [plan] { return obligations_of(plan); }});
    }
    sweep(name, false, plans, prefix);
  }
  if (judged_ == 0) {
    throw ArgumentError("no obligation's name starts with \"" + prefix +
                        "\"; try paper, kernel or budget");
  }
  if (planned_ || grown_) out_ << '\n' << space_theorem();
  if (grown_) out_ << '\n' << growth_theorem();
  print_counts();
  out_ << judged_ - failed_ << " of " << judged_ << " obligations proved.\n";
  return failed_ == 0;
}

Verdict Prover::settle_row(const Obligations& obligations, Judge& judge, Outcomes& failures) {
  Verdict verdict = Verdict::proved;
  for (const Obligation& obligation : obligations) {
    const Outcome outcome = settle(obligation, judge);
    if (outcome.verdict == Verdict::proved) {
      record(obligation, outcome);
    } else {
      verdict = outcome.verdict;
      failures.emplace_back(&obligation, outcome);
    }
  }
  return verdict;
}

std::optional<std::string> Prover::prove_growth(const detail::Plan& plan) {
  const GrowthProof proof = growth_proof_of(plan);
  if (proof.stages.empty()) {
    throw ArgumentError("a growing map promises nothing below " +
                        std::to_string(least_promised_keys) + " keys");
  }
  Judge judge;
  Outcomes failures;
  std::optional<std::string> fault;
  print_shape(out_, plan.shape);
  out_ << "\nlead_bits " << plan.lead_bits << ", budget_bits " << detail::budget_bits(plan)
       << "\n\n";
  print_row(out_, "stage", "buckets", "t", "from keys", "to keys");
  out_ << "  verdict\n";
  for (std::size_t i = 0; i < proof.stages.size(); ++i) {
    const StageProof& stage = proof.stages[i];
    const Verdict verdict = settle_row(stage.obligations, judge, failures);
    print_row(out_, i + 1, stage.all_buckets, stage.fingerprint_bits, stage.first_keys,
              stage.last_keys);
    out_ << "  " << name_of(verdict) << '\n';
    if (verdict == Verdict::proved || fault) continue;
    fault = "the promise is not proved from " + std::to_string(stage.first_keys) + " keys on";
  }
  if (settle_row(proof.obligations, judge, failures) != Verdict::proved && !fault) {
    fault = failures.back().first->name + " is not proved";
  }
  if (fault) out_ << '\n';
  for (const auto& [obligation, outcome] : failures) report(*obligation, outcome);
  print_counts();
  if (!fault) out_ << '\n' << space_theorem() << '\n' << growth_theorem();
  return fault;
}

std::optional<std::string> Prover::prove_plan(const detail::Plan& plan, std::uint64_t budget_bits) {
  if (plan.shape.engine == EngineKind::growing) return prove_growth(plan);
  const PlanProof proof = proof_of(plan, budget_bits);
  Judge judge;
  Outcomes outcomes;
  std::string faults;
  const auto add_fault = [&](const std::string& fault) {
    faults += (faults.empty() ? "" : "; ") + fault;
  };

  print_shape(out_, plan.shape);
  if (plan.reserved > 0) out_ << ", reserve " << plan.capacity();
  out_ << "\nsegments " << plan.segments << ", buckets " << plan.buckets << ", budget_bits "
       << budget_bits << "\n\n";
  print_row(out_, "round", "keys", "t", "collisions", "bits", "spare bits");
  out_ << "  verdict\n";
  for (std::size_t j = 0; j < proof.rounds.size(); ++j) {
    const RoundProof& round = proof.rounds[j];
    const Verdict verdict = settle_row(round.obligations, judge, outcomes);
    const bool over = round.bits > budget_bits;
    const std::string gap =
        std::to_string(over ? round.bits - budget_bits : budget_bits - round.bits);
    const std::uint64_t reserved = j + 1 == plan.rounds.size() ? plan.reserved : 0;
    print_row(out_, j + 1, plan.rounds[j].keys + reserved, plan.rounds[j].fingerprint_bits,
              round.collisions, round.bits, (over ? "-" : "") + gap);
    out_ << "  " << name_of(verdict) << '\n';
    if (verdict == Verdict::proved) continue;
    add_fault("round " + std::to_string(j + 1) +
              (over ? " exceeds the budget by " + gap + (gap == "1" ? " bit" : " bits")
                    : " is not proved"));
  }

  out_ << '\n';
  const bool rounds_hold = faults.empty();
  for (const Obligation& obligation : proof.obligations) {
    outcomes.emplace_back(&obligation, settle(obligation, judge));
    if (rounds_hold && outcomes.back().second.verdict != Verdict::proved) {
      add_fault(obligation.name + " is not proved");
    }
  }
  for (const auto& [obligation, outcome] : outcomes) report(*obligation, outcome);
  print_counts();
  if (!faults.empty()) return faults;
  out_ << '\n' << space_theorem();
  print_guarantee(out_, plan.shape.engine);
  return std::nullopt;
}

}  // namespace keyless::proofs
