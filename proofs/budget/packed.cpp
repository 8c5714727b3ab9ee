// The argument, for each segment and round:
//
//   counts   The planner's bounds on keys, collisions and splits each fail rarely.
//   fits     With those counts the buckets fit the arena, and the map fits the budget.
//
// The lemmas extend "fits" to smaller counts, to earlier moments and to the reduction.
#include "budget/packed.hpp"

#include <memory>

#include "budget/overflow.hpp"
#include "packed/budget.hpp"
#include "packed/insert.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;

/// A plan, the budget that it is held to, and what the library says of it.
struct PackedWitness {
  detail::Plan plan;
  Word budget_bits;
  Word exponent = detail::packed_tail_exponent(plan);
  std::vector<detail::RoundBound> bounds = detail::round_bounds(plan);
  Word arena_bytes = detail::planned_arena_bytes(plan);

  [[nodiscard]] Term fingerprints(unsigned bits) const {
    return rational(detail::slots_per_bucket * plan.buckets) * rational(Word{1} << bits);
  }
  /// No split is as deep as the first round's fingerprints.
  [[nodiscard]] unsigned depths() const { return plan.rounds[0].fingerprint_bits; }
  [[nodiscard]] Word most_keys() const { return bounds.back().keys; }

  /// An arena for round j also has room for the insert that ends the round.
  [[nodiscard]] Word arena_bytes_for(std::size_t j) const {
    return bounds[j].content_bytes + detail::max_insert_bytes + detail::churn_bytes(plan);
  }
  [[nodiscard]] Word pool_bytes(Word arena) const {
    return detail::pool_bytes<Word>(plan.segments, plan.buckets, arena);
  }
  [[nodiscard]] Word map_bits(Word arena) const {
    return 8 * (detail::Block::size_for(pool_bytes(arena)) + detail::packed_object_bytes(plan));
  }
};

/// A map with arenas of this size fits the budget. The twin's budget is the values alone.
void conclude_within_budget(Claim& c, const PackedWitness& w, Word arena_bytes, Word keys) {
  const auto pool = detail::pool_bytes<Exact>(w.plan.segments, w.plan.buckets, arena_bytes);
  const Exact bits = (Exact(detail::Block::size_for(w.pool_bytes(arena_bytes))) +
                      detail::packed_object_bytes(w.plan)) *
                     8;
  c.conclude(pool == w.pool_bytes(arena_bytes));
  c.conclude(bits <= w.budget_bits, bits <= Exact(keys) * w.plan.shape.value_bits);
}

void round_counts(Claim& c, const PackedWitness& w, std::size_t j) {
  const detail::RoundBound& bound = w.bounds[j];
  c.conclude(Exact(bound.keys) == std::min(w.plan.round_end(j), w.most_keys()));

  Term collisions = rational(0);
  for (std::size_t i = 0; i <= j; ++i) {
    const Arrivals arrivals(i == 0 ? 0 : w.bounds[i - 1].keys, w.bounds[i].keys);
    collisions =
        collisions + arrivals.expected_repeats(w.fingerprints(w.plan.rounds[i].fingerprint_bits));
  }
  conclude_tail(c, SelfBounding::repeats, collisions, bound.collisions, bound.keys, w.exponent);

  // One wrong bound is enough for the twin.
  const Arrivals all(0, bound.keys);
  for (unsigned depth = 0; depth < c.pick(w.depths(), 0U); ++depth) {
    conclude_tail(c, SelfBounding::repeats, all.expected_repeats(w.fingerprints(depth)),
                  bound.splits_from_depth.at(depth), bound.keys, w.exponent);
  }
}

void round_fits(Claim& c, const PackedWitness& w, std::size_t j) {
  const detail::RoundBound& bound = w.bounds[j];
  Exact zeros = 0;
  for (const Word splits : bound.splits_from_depth) zeros = zeros + splits;
  for (const Word collisions : {Word{0}, bound.collisions}) {
    const auto bits = detail::content_bits<Exact>(
        w.plan.buckets, bound.keys, collisions, zeros, w.plan.rounds[j].fingerprint_bits,
        w.plan.shape.value_bits, detail::remainder_bits(w.plan));
    c.conclude(detail::content_bytes_for<Exact>(w.plan.buckets, bits) <= bound.content_bytes);
  }
  c.conclude(Exact(bound.collisions) <= bound.keys);
  c.conclude(Exact(w.arena_bytes_for(j)) <= w.arena_bytes);
  conclude_within_budget(c, w, w.arena_bytes_for(j), bound.keys);
}

void segment_share(Claim& c, const PackedWitness& w) {
  const Word capacity = w.plan.shape.capacity;
  conclude_tail(c, SelfBounding::sum_of_indicators, rational(capacity) / rational(w.plan.segments),
                w.most_keys(), capacity, w.exponent);
}

void all_bounds_hold(Claim& c, const PackedWitness& w) {
  const Term in_segment = 1 + rational(w.bounds.size()) * rational(1 + w.depths());
  conclude_union_bound(c, rational(w.plan.segments) * in_segment, w.exponent);
}

void no_bucket_overflows(Claim& c, const PackedWitness& w) {
  constexpr unsigned enough_bits = 4;  // longer fingerprints collide less still
  const Word buckets = w.plan.buckets;
  const auto negligible = [&](const LogChance& chance) {
    return is_negligible(chance, buckets * w.plan.segments);
  };
  const Term load = c.pick(load_of(w.most_keys(), buckets), rational(detail::max_entries));
  c.conclude(negligible(too_many_keys(load, detail::max_entries + 1)));
  c.conclude(negligible(too_long_trie(load, detail::slots_per_bucket, detail::max_trie_bits)));

  // Any round may serve as the one after which every key counts as a collision.
  Term few_collisions = c.context().bool_val(false);
  for (std::size_t j = w.bounds.size(); j-- > 0;) {
    const unsigned t = std::min(w.plan.rounds[j].fingerprint_bits, enough_bits);
    const Word early = w.bounds[j].keys;
    few_collisions =
        few_collisions ||
        negligible(too_many_collisions(
            load_of(early, buckets), load_of(w.most_keys() - early, buckets),
            detail::slots_per_bucket << t, detail::max_collisions + 1, t == 0 ? 1 : 2));
    if (t == enough_bits) break;
  }
  c.conclude(few_collisions);
}

// An absent key is accepted only if it has the fingerprint of a key in its segment, and each key
// has one of at least this many.
void absent_keys_are_rejected(Claim& c, const PackedWitness& w) {
  const Term all =
      rational(w.plan.segments) * w.fingerprints(w.plan.rounds.back().fingerprint_bits);
  const Term keys = c.pick(rational(w.plan.shape.capacity), all);
  c.conclude(keys * rational(Word{1} << w.plan.shape.check_bits) <= all);
}

void remainder_is_long_enough(Claim& c, const PackedWitness& w) {
  const unsigned key_bits = w.plan.shape.key_bits;
  const Word implied_bits = key_bits - std::min(detail::remainder_bits(w.plan), key_bits);
  const Word all_buckets = Word{w.plan.segments} * w.plan.buckets;
  c.conclude(Exact(Word{1} << c.pick<Word>(implied_bits, std::bit_width(all_buckets))) <=
             all_buckets);
}

/// The counts of one segment, as variables.
struct Contents {
  Exact buckets = Exact::any("buckets");
  Exact keys = Exact::any("keys");
  Exact collisions = Exact::any("collisions");
  Exact zeros = Exact::any("zeros");
  Exact fingerprint_bits = Exact::any("t");

  [[nodiscard]] Exact bits() const {
    return detail::content_bits(buckets, keys, collisions, zeros, fingerprint_bits, Exact::any("v"),
                                Exact::any("remainder_bits"));
  }
};

void fullest_moment(Claim& c) {
  const Contents bound;
  Contents none = bound;
  none.collisions = 0;
  const Contents now{.keys = Exact::any("keys_now"),
                     .collisions = Exact::any("collisions_now"),
                     .zeros = Exact::any("zeros_now")};
  c.assume(now.keys <= bound.keys && now.collisions <= bound.collisions &&
           now.zeros <= bound.zeros);
  c.conclude(now.bits() <= bound.bits() || now.bits() <= none.bits(), now.bits() <= bound.bits());
}

void reduction_shrinks(Claim& c) {
  const Contents before;
  const Contents after{.fingerprint_bits = Exact::any("t_next")};
  c.assume(after.fingerprint_bits <= before.fingerprint_bits);
  c.assume_unless_twin(before.collisions <= before.keys);
  c.conclude(after.bits() <= before.bits());
}

// By induction on the buckets: `bytes` is what the earlier ones take, and `bits` what they hold.
void rounding_to_bytes(Claim& c) {
  const Exact buckets = Exact::any("buckets");
  const Exact bits = Exact::any("bits");
  const Exact bytes = Exact::any("bytes");
  const Exact next_bits = Exact::any("next_bits");
  const Exact next_bytes = Exact::any("next_bytes");
  const Exact bound = Exact::any("bound");
  c.assume(bytes <= detail::content_bytes_for(buckets, bits));
  c.assume(next_bytes * 8 <= next_bits + c.pick(7, 8) && bits + next_bits <= bound);
  c.conclude(bytes + next_bytes <= detail::content_bytes_for(buckets + 1, bound));
}

}  // namespace

PlanProof packed_proof(const detail::Plan& plan, std::uint64_t budget_bits) {
  const auto w = std::make_shared<const PackedWitness>(PackedWitness{plan, budget_bits});
  const auto of_plan = [&](void (*state)(Claim&, const PackedWitness&)) {
    return [w, state](Claim& c) { state(c, *w); };
  };
  PlanProof proof;
  for (std::size_t j = 0; j < plan.rounds.size(); ++j) {
    const std::string round = "round-" + std::to_string(j + 1);
    proof.rounds.push_back(
        {w->bounds[j].collisions * plan.segments,
         w->map_bits(w->arena_bytes_for(j)),
         {exact_claim(round + "/counts",
                      "Each bound on the round's collisions and splits fails rarely.",
                      [w, j](Claim& c) { round_counts(c, *w, j); }),
          exact_claim(round + "/fits",
                      "At its fullest and during its reduction, the round fits arena and budget.",
                      [w, j](Claim& c) { round_fits(c, *w, j); })}});
  }
  proof.obligations = {
      exact_claim("allocation", "What the map allocates fits the budget.",
                  [w](Claim& c) { conclude_within_budget(c, *w, w->arena_bytes, w->most_keys()); }),
      exact_claim("segments", "A segment rarely gets more keys than its bound.",
                  of_plan(segment_share)),
      exact_claim("union-bound", "All bounds together take half of the failure probability.",
                  of_plan(all_bounds_hold)),
      exact_claim("overflow", "Buckets that pass a limit of their format take the other half.",
                  of_plan(no_bucket_overflows))};
  if (plan.shape.keys == detail::KeyKind::integer) {
    proof.obligations.push_back(
        exact_claim("identity", "The remainder has the bits that kernel/locator/prefix needs.",
                    of_plan(remainder_is_long_enough)));
  }
  if (plan.shape.check_bits > 0) {
    proof.obligations.push_back(
        exact_claim("check-bits",
                    "With the last round's fingerprints, find accepts at most 2^-check_bits of "
                    "absent keys.",
                    of_plan(absent_keys_are_rejected)));
  }
  return proof;
}

Obligations packed_lemmas() {
  return {
      exact_claim("budget/lemma/fullest",
                  "With smaller counts, content_bits is at most its value at the bounds, with all "
                  "the collisions or with none.",
                  fullest_moment),
      exact_claim("budget/lemma/reduction", "A reduction never adds to content_bits.",
                  reduction_shrinks),
      exact_claim("budget/lemma/whole-bytes",
                  "Buckets that are each rounded up to bytes take at most content_bytes_for.",
                  rounding_to_bytes),
  };
}

}  // namespace keyless::proofs
