#include "budget/plan_proof.hpp"

#include <bit>

#include "budget/argument.hpp"
#include "budget/tails.hpp"
#include "hash/locator.hpp"
#include "memory/block.hpp"

namespace keyless::proofs {
namespace {

/// A plan, the budget that it is held to, and its engine's argument.
struct Subject {
  detail::Plan plan;
  std::uint64_t budget_bits;
  std::unique_ptr<Argument> argument;

  [[nodiscard]] std::uint64_t map_bits(std::uint64_t segment_bytes) const {
    return 8 *
           (detail::Block::size_for(plan.segments * segment_bytes) + argument->bytes_beside_pool());
  }

  /// The arena's own test, when a segment has `segment_bytes` of the pool in round j.
  [[nodiscard]] Term holds(std::size_t j, const Exact& segment_bytes, const Exact& content) const {
    using detail::Arena;
    const Exact storage = segment_bytes - argument->bytes_beside_arena(j);
    return Arena::holds<Exact>(Arena::data_bytes<Exact>(storage, plan.buckets), plan.buckets,
                               content);
  }

  /// `map_bits`, with the conclusion that its arithmetic on words has not wrapped.
  Exact checked_map_bits(Claim& c, std::uint64_t segment_bytes) const {
    const Exact unrounded = Exact(plan.segments) * segment_bytes + argument->bytes_beside_pool();
    c.conclude(unrounded * 8 <= map_bits(segment_bytes));
    return map_bits(segment_bytes);
  }
};

// The twin gives the round one byte less than it is said to need.
void round_fits(Claim& c, const Subject& s, std::size_t j) {
  const std::uint64_t needed = s.argument->needed_bytes(j);
  c.conclude(s.holds(j, Exact(needed) - c.pick(0, 1), s.argument->any_content_bytes(j)));
  c.conclude(Exact(needed) <= s.argument->allocated_bytes());
  c.conclude(s.checked_map_bits(c, needed) <= s.budget_bits);
}

// An arena whose test fires takes any amount more. The twin's budget is one bit too small.
void allocation_fits(Claim& c, const Subject& s) {
  const std::uint64_t allocated = s.argument->allocated_bytes();
  Term never_grows = c.context().bool_val(true);
  for (std::size_t j = 0; j < s.plan.rounds.size(); ++j) {
    never_grows = never_grows && s.holds(j, allocated, s.argument->any_content_bytes(j));
  }
  const Exact growth = Exact::any("growth_bits");
  c.assume(z3::implies(never_grows, growth == 0));
  c.conclude(s.checked_map_bits(c, allocated) + growth <=
             c.pick(s.budget_bits, s.map_bits(allocated) - 1));
}

void segment_share(Claim& c, const Subject& s) { conclude_segment_share(c, s.plan, *s.argument); }

void union_bound(Claim& c, const Subject& s) {
  conclude_union_bound(c, s.argument->tail_bounds(), s.argument->exponent());
}

void no_overflow(Claim& c, const Subject& s) { s.argument->conclude_no_overflow(c); }

void remainder_is_long_enough(Claim& c, const Subject& s) {
  const unsigned key_bits = s.plan.shape.key_bits;
  const std::uint64_t all_buckets = std::uint64_t{s.plan.segments} * s.plan.buckets;
  const auto implied_bits = c.pick<std::uint64_t>(
      key_bits - std::min(detail::remainder_bits(s.plan), key_bits), std::bit_width(all_buckets));
  c.conclude(Exact(std::uint64_t{1} << implied_bits) <= all_buckets);
}

void absent_keys_are_rejected(Claim& c, const Subject& s) {
  const Term accepted =
      rational(s.plan.shape.capacity) / rational(s.plan.segments) * s.argument->match_chance();
  // The twin claims the first number of check bits that the plan does not have.
  const double chance = accepted.simplify().as_double();
  const int too_many = chance > 0 ? std::clamp(-std::ilogb(chance * (1 - 1e-9)), 0, 63) : 0;
  const auto has = [&](std::uint64_t bits) {
    return accepted * rational(std::uint64_t{1} << bits) <= 1;
  };
  c.conclude(has(s.plan.shape.check_bits), accepted > 0 && has(too_many));
}

}  // namespace

PlanProof proof_of(const detail::Plan& plan, std::uint64_t budget_bits) {
  const bool stable = plan.shape.engine == EngineKind::stable;
  return proof_of(plan, budget_bits,
                  stable ? stable_argument(plan, detail::stable::stable_round_bounds(plan))
                         : packed_argument(plan, detail::packed::round_bounds(plan)));
}

PlanProof proof_of(const detail::Plan& plan, std::uint64_t budget_bits,
                   std::unique_ptr<Argument> argument) {
  const auto subject =
      std::make_shared<const Subject>(Subject{plan, budget_bits, std::move(argument)});
  PlanProof proof;
  for (std::size_t j = 0; j < plan.rounds.size(); ++j) {
    const std::string round = "round-" + std::to_string(j + 1);
    proof.rounds.push_back(
        {subject->argument->collisions(j) * plan.segments,
         subject->map_bits(subject->argument->needed_bytes(j)),
         {exact_claim(round + "/counts", "Each bound on the round's random counts fails rarely.",
                      [subject, j](Claim& c) { subject->argument->conclude_counts(c, j); }),
          {round + "/fits",
           "For all counts within the round's bounds, its arena does not grow, and the round fits "
           "the budget.",
           Logic::linear_integers, [subject, j](Claim& c) { round_fits(c, *subject, j); }}}});
  }
  proof.obligations.push_back(
      {"allocation",
       "For all counts within the bounds of all rounds, what the map owns fits the budget.",
       Logic::linear_integers, [subject](Claim& c) { allocation_fits(c, *subject); }});

  const auto add = [&](const char* name, const char* statement,
                       void (*state)(Claim&, const Subject&)) {
    proof.obligations.push_back(
        exact_claim(name, statement, [subject, state](Claim& c) { state(c, *subject); }));
  };
  add("segments", "A segment rarely gets more keys than its bound.", segment_share);
  add("union-bound", "All bounds together take half of the failure probability.", union_bound);
  add("overflow", "Buckets that pass a limit of their format take the other half.", no_overflow);
  if (plan.shape.keys == KeyKind::integer) {
    add("identity", "The remainder has the bits that kernel/locator/prefix needs.",
        remainder_is_long_enough);
  }
  if (plan.shape.check_bits > 0 && plan.reserved == 0) {  // more keys accept more absent ones
    add("check-bits", "In the last round, find accepts at most 2^-check_bits of absent keys.",
        absent_keys_are_rejected);
  }
  return proof;
}

}  // namespace keyless::proofs
