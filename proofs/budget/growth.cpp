// A segment's storage is at most its allowance whenever its buckets and the least free space are.
// So the proof has three parts for each stage:
//
//   fits     They are, for every number of keys that a segment can have in the stage.
//   share    A segment has close to its share of the keys throughout the stage,
//   margin   so that the allowances and the engine's objects add up to no more than the promise.
//
// A segment's collisions and splits only grow, so their bounds at some size cover all smaller ones.
// `fits` takes the sizes in steps that are short enough for that to lose little.
#include "budget/growth.hpp"

#include "budget/argument.hpp"
#include "growing/budget.hpp"
#include "growing/growing_engine.hpp"
#include "packed/write_behind.hpp"
#include "paper/logarithm.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;
namespace growing = detail::growing;

constexpr Word steps_in_stage = 24;

struct GrowthStage {
  detail::Plan plan;  // at the stage's last size
  unsigned depth;
  Word first_keys;  // of the map
  Word last_keys;
  Word exponent = 0;
  Word weight = 0;  // its buckets count as so many in the union bound on overflows

  [[nodiscard]] Word segments() const { return Word{1} << depth; }
  [[nodiscard]] Word all_buckets() const { return segments() * plan.buckets; }
  [[nodiscard]] detail::Remainders remainders() const { return {plan, all_buckets()}; }
  [[nodiscard]] unsigned t() const {
    return remainders().lead_bits - unsigned{detail::packed::slot_bits};
  }

  /// How far a segment's keys stray from its share.
  [[nodiscard]] Word deviation() const {
    return depth == 0 ? 0
                      : detail::most_keys_in_segment(last_keys, segments(), exponent) -
                            (last_keys >> depth) + 1;
  }

  /// A segment's keys at the end of a step, from 1, or at the start of the first. Steps are
  /// shortest at both ends of a stage: a split leaves the least room, and the ceiling has the most
  /// collisions.
  [[nodiscard]] Word keys_after(Word step) const {
    const Word least = (first_keys >> depth) - std::min(deviation(), first_keys >> depth);
    const Word range = (last_keys >> depth) + deviation() - least;
    constexpr Word steps = steps_in_stage;
    return least + range * step * step * (3 * steps - 2 * step) / (steps * steps * steps);
  }

  /// What the random counts count repeats of: leads, and then the slot with 0, 1, ... more bits.
  [[nodiscard]] std::vector<Word> classes() const {
    const Word slots = detail::packed::slots_per_bucket * plan.buckets;
    std::vector<Word> counts{slots << t()};
    for (unsigned bits = 0; bits <= t(); ++bits) counts.push_back(slots << bits);
    return counts;
  }

  [[nodiscard]] Word most_repeats(Word step, Word classes) const {
    const Word keys = keys_after(step);
    return detail::most_repeats(detail::expected_repeats(0, keys, static_cast<double>(classes)),
                                keys, exponent);
  }

  [[nodiscard]] Word tail_bounds() const {
    return segments() * (2 + steps_in_stage * classes().size());
  }
};

std::vector<GrowthStage> stages_of(detail::Plan plan) {
  std::vector<GrowthStage> stages;
  growing::Stage stage{1, 1};
  for (Word first = 0; first < plan.shape.capacity; stage = stage.next(plan)) {
    const Word last = std::min(stage.split_size(plan), plan.shape.capacity);
    plan.segments = stage.segments;
    plan.buckets = stage.buckets;
    for (const std::uint32_t segment :
         {stage.segments - 1, 0U}) {  // the shallowest and the deepest
      if (last < least_promised_keys) break;
      const unsigned depth = stage.extent(segment).depth;
      const auto known = std::ranges::find_if(stages, [&](const GrowthStage& other) {
        return other.depth == depth && other.plan.buckets == stage.buckets;
      });
      if (known == stages.end()) {
        stages.push_back({plan, depth, std::max(first, least_promised_keys), last});
      } else {
        known->plan.segments = stage.segments;
        known->last_keys = last;
      }
    }
    first = last;
  }

  Word bounds = 0;
  Word buckets = 0;
  for (const GrowthStage& each : stages) {
    bounds += each.tail_bounds();
    buckets += each.all_buckets();
  }
  for (GrowthStage& each : stages) {
    each.exponent = detail::tail_exponent(bounds);
    each.weight = buckets;
  }
  return stages;
}

void stage_counts(Claim& c, const GrowthStage& s) {
  for (Word step = 1; step <= c.pick(steps_in_stage, Word{1}); ++step) {
    const Arrivals all(0, s.keys_after(step));
    for (const Word classes : s.classes()) {
      conclude_tail(c, Tail::repeats, all.expected_repeats(rational(classes)),
                    s.most_repeats(step, classes), s.keys_after(step), s.exponent);
    }
  }
}

template <class Int>
Int with_least_free(const GrowthStage& s, Int keys, Int collisions, Int zeros) {
  const Word buckets = s.plan.buckets;
  const Int bits = detail::packed::content_bits<Int>(
      buckets, keys, collisions, zeros, s.t(), s.plan.value_limit_bits(), s.remainders().bits);
  const Int free =
      keys * growing::least_free_parts / (8 * growing::bit_parts) + growing::safety_bytes;
  return detail::Arena::storage_bytes<Int>(buckets,
                                           detail::content_bytes_for<Int>(buckets, bits) + free);
}

// The promise falls as the map grows, so a step is held to that of its end. The twin has, at the
// end of the last step, one byte less than its counts can take.
void stage_fits(Claim& c, const GrowthStage& s) {
  for (Word step = c.pick(Word{1}, steps_in_stage); step <= steps_in_stage; ++step) {
    const std::vector<Word> classes = s.classes();
    const Word end = s.keys_after(step);
    const Word most_collisions = s.most_repeats(step, classes[0]);
    Word most_zeros = 0;
    for (std::size_t i = 1; i < classes.size(); ++i) most_zeros += s.most_repeats(step, classes[i]);
    const Exact keys = any_count("keys", step - 1, end);
    c.assume(Exact(s.keys_after(step - 1)) <= keys);
    const Exact collisions = any_count("collisions", step - 1, most_collisions);
    const Exact storage =
        with_least_free(s, keys, collisions, any_count("split_zeros", step - 1, most_zeros));

    const Word most = with_least_free(s, end, most_collisions, most_zeros);
    const Word rounding = most < detail::Block::large_bytes / 2 ? 0 : detail::Block::page_bytes;
    const Word parts = s.plan.value_limit_bits() * growing::bit_parts +
                       growing::promised_parts(s.plan, end << s.depth) - growing::margin_parts;
    c.conclude(storage + rounding <= keys * parts / (8 * growing::bit_parts), storage <= most - 1);
  }
}

// Freedman's inequality is Bernstein's for all moments of the stage at once, on either side.
void stage_share(Claim& c, const GrowthStage& s) {
  conclude_tail(c, rational(0), rational(s.last_keys) / rational(s.segments()), c.ratio(1, 3),
                s.deviation() - (s.depth == 0 ? 0 : 1), s.depth == 0 ? 0 : s.last_keys, s.exponent);
}

// A segment with y times too few keys is allowed log y <= 1.4427 (y - 1) bits a key too many.
void stage_margin(Claim& c, const GrowthStage& s) {
  using detail::packed::WriteBehind;
  const Word objects = growing::growing_engine_bytes + sizeof(detail::Round) +
                       (WriteBehind::suits(s.plan) ? WriteBehind::memory_bytes() : 0) +
                       s.plan.segments * sizeof(detail::packed::Segment);
  const Term keys = rational(s.first_keys);
  const Term least_keys = keys - rational(s.deviation()) * rational(s.segments());
  const Term spent = c.ratio(14427, 10000) * (keys / least_keys - 1) + rational(8 * objects) / keys;
  const Term margin = rational(growing::margin_parts) / rational(growing::bit_parts);
  c.conclude(least_keys > 0 && spent <= c.pick(margin, spent * c.ratio(999, 1000)));
}

void stage_overflow(Claim& c, const GrowthStage& s) {
  const Term load = load_of(s.keys_after(steps_in_stage), s.plan.buckets);
  c.conclude(Exact(s.t()) <= detail::max_fingerprint_bits);  // so no split is too deep
  conclude_packed_limits(
      c, s.weight, keys_moment(load, c.ratio(9, 4)), load,
      repeats_moment({load}, detail::packed::slots_per_bucket << std::min(s.t(), 3U), 2));
}

/// log2(ceiling / n) + 8.5, or 11 if that is more.
Term promise_at(Claim& c, const Logged& keys) {
  const Term bits = c.real("log_ceiling") - keys.log + c.ratio(17, 2);
  return z3::ite(bits >= 11, bits, c.ratio(11, 1));
}

void allowance_grows(Claim& c) {
  Logarithms logs(c);
  const Logged earlier = logs.of(c.real("earlier"));
  const Logged now = logs.of(c.real("now"));
  const Term rest = c.real("value_bits_less_margin");
  c.assume(earlier.value > 0 && earlier.value <= now.value && rest >= c.pick(0, -10));
  logs.tangent(now, earlier);
  c.conclude(earlier.value * (promise_at(c, earlier) + rest) <=
             now.value * (promise_at(c, now) + rest));
}

void share_costs_little(Claim& c) {
  Logarithms logs(c);
  const Logged own = logs.of(c.real("own"));
  const Logged all = logs.of(c.real("n"));
  const Term y = c.real("y");
  c.assume(own.value > 0 && all.value > 0 && y >= 1 && all.value <= y * own.value);
  logs.tangent(all, own);
  c.conclude(promise_at(c, own) <=
             promise_at(c, all) + c.ratio(c.pick(14427, 14400), 10000) * (y - 1));
}

}  // namespace

GrowthProof growth_proof_of(const detail::Plan& plan) {
  GrowthProof proof;
  Word bounds = 0;
  Word exponent = detail::tail_exponent(1);
  for (const GrowthStage& stage : stages_of(plan)) {
    const std::string path = "stage-" + std::to_string(proof.stages.size() + 1) + "/";
    const auto claim = [&](const char* name, const char* statement,
                           void (*state)(Claim&, const GrowthStage&),
                           Logic logic = Logic::constants) {
      return Obligation{path + name, statement, logic,
                        [stage, state](Claim& c) { state(c, stage); }};
    };
    proof.stages.push_back(
        {stage.first_keys,
         stage.last_keys,
         stage.all_buckets(),
         stage.t(),
         {claim("fits",
                "For all counts within their bounds, a segment's buckets and least free space fit "
                "its allowance.",
                stage_fits, Logic::linear_integers),
          claim("counts", "Each bound on a segment's collisions and splits fails rarely.",
                stage_counts),
          claim("share", "A segment rarely strays far from its share of the keys.", stage_share),
          claim("margin", "The allowances and the engine's objects fit the promise.", stage_margin),
          claim("overflow", "A bucket rarely passes a limit of its format.", stage_overflow)}});
    bounds += stage.tail_bounds();
    exponent = stage.exponent;
  }
  proof.obligations.push_back(
      exact_claim("union-bound", "All bounds together take half of the failure probability.",
                  [=](Claim& c) { conclude_union_bound(c, std::max<Word>(bounds, 1), exponent); }));
  if (proof.stages.empty()) return proof;
  for (Obligation& obligation : ceiling_obligations(plan)) {
    proof.obligations.push_back(std::move(obligation));
  }
  return proof;
}

Obligations growth_lemmas() {
  return {{"budget/lemma/allowance-grows",
           "A growing segment's allowance rises with its keys, so storage that it got earlier "
           "still fits.",
           Logic::reals, allowance_grows},
          {"budget/lemma/share",
           "A segment with y times too few keys is promised at most 1.4427 (y - 1) bits a key more "
           "than the map.",
           Logic::reals, share_costs_little}};
}

}  // namespace keyless::proofs
