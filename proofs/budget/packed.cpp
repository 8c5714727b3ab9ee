// IncrementalMap and DynamicMap. Their random counts are repeats among a segment's keys: the
// collisions, and the splits from each depth on.
#include "budget/argument.hpp"
#include "packed/budget.hpp"
#include "packed/insert.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;

class PackedArgument final : public Argument {
 public:
  PackedArgument(detail::Plan plan, std::vector<detail::packed::RoundBound> bounds)
      : plan_(std::move(plan)), bounds_(std::move(bounds)) {}

  [[nodiscard]] Word most_keys() const override { return bounds_.back().keys; }
  [[nodiscard]] Word exponent() const override {
    return detail::packed::packed_tail_exponent(plan_);
  }
  [[nodiscard]] Word tail_bounds() const override {
    return plan_.segments * (1 + (inherited() > 0 ? 1 : 0) + bounds_.size() * (1 + depths()));
  }

  [[nodiscard]] Word collisions(std::size_t j) const override { return bounds_[j].collisions; }
  [[nodiscard]] Word needed_bytes(std::size_t j) const override {
    return detail::packed::pool_bytes<Word>(1, plan_.buckets,
                                            bounds_[j].content_bytes + spare_bytes());
  }
  [[nodiscard]] Word allocated_bytes() const override { return allocated_bytes_; }
  [[nodiscard]] Word bytes_beside_pool() const override {
    return detail::packed::packed_object_bytes(plan_);
  }

  void conclude_counts(Claim& c, std::size_t j) const override {
    const detail::packed::RoundBound& bound = bounds_[j];
    c.conclude(Exact(bound.keys) == std::min(plan_.round_end(j), most_keys()));
    Term mean = rational(0);
    if (inherited() > 0) {
      mean = Arrivals(0, inherited())
                 .expected_repeats(rational(Word{1} << plan_.lead_bits) / rational(plan_.segments));
      const Word later = plan_.capacity() - plan_.inherited;
      conclude_tail(c, Tail::indicators, rational(later) / rational(plan_.segments),
                    most_keys() - inherited(), later, exponent());
    }
    for (std::size_t i = 0; i <= j; ++i) {
      const Arrivals arrivals(keys_before(i), bounds_[i].keys, series_terms());
      mean = mean + arrivals.expected_repeats(fingerprints(t(i)));
    }
    conclude_tail(c, Tail::repeats, mean, bound.collisions, bound.keys, exponent());

    // One wrong bound is enough for the twin.
    const Arrivals all(0, bound.keys, series_terms());
    for (unsigned depth = 0; depth < c.pick(depths(), 0U); ++depth) {
      conclude_tail(c, Tail::repeats, all.expected_repeats(fingerprints(depth)),
                    bound.splits_from_depth.at(depth), bound.keys, exponent());
    }
  }

  [[nodiscard]] Exact any_content_bytes(std::size_t j) const override {
    return any_packed_bytes(plan_, j, bounds_[j], j) + spare_bytes();
  }
  [[nodiscard]] Word bytes_beside_arena(std::size_t) const override { return 0; }

  void conclude_no_overflow(Claim& c) const override {
    constexpr unsigned enough_bits = 3;  // longer fingerprints collide less still
    const Word buckets = plan_.buckets;
    const Term load = load_of(most_keys(), buckets);
    const unsigned first_bits = inherited() > 0 ? std::max(depths(), t(0) + 1) - 1 : t(0);
    const unsigned first_level = std::min(first_bits, enough_bits);
    const auto level = [&](std::size_t j) { return std::min(t(j), enough_bits); };
    const unsigned last_level = level(bounds_.size() - 1);
    std::vector<Word> keys(first_level - last_level + 1);
    keys[0] = inherited();
    for (std::size_t j = 0; j < bounds_.size(); ++j) {
      keys[first_level - level(j)] += bounds_[j].keys - keys_before(j);
    }
    std::vector<Term> loads;
    loads.reserve(keys.size());
    for (const Word of_level : keys) loads.push_back(load_of(of_level, buckets));
    conclude_packed_limits(c, buckets * plan_.segments,
                           keys_moment(load, plan_.reserved == 0 ? rational(3) : c.ratio(9, 4)),
                           load,
                           repeats_moment(loads, detail::packed::slots_per_bucket << last_level,
                                          first_level == 0 ? 1 : 2));
  }

  [[nodiscard]] Term match_chance() const override {
    return 1 / fingerprints(t(bounds_.size() - 1));
  }

 private:
  [[nodiscard]] unsigned t(std::size_t j) const { return plan_.rounds[j].fingerprint_bits; }
  /// A segment's share of the keys that came by `shrink`, if the plan counts on their having
  /// collided only in their leads. The keys that come later then have a bound of their own.
  [[nodiscard]] Word inherited() const {
    return plan_.rounds.size() == 1 ? plan_.inherited / plan_.segments : 0;
  }
  [[nodiscard]] Word keys_before(std::size_t j) const {
    return j == 0 ? inherited() : bounds_[j - 1].keys;
  }
  /// No split is as deep as the first round's fingerprints, or as the leads of a shrunk map.
  [[nodiscard]] unsigned depths() const {
    if (plan_.lead_bits == 0) return t(0);
    const unsigned in_lead = std::max<unsigned>(detail::Remainders(plan_).lead_bits, 6) - 6;
    return std::max(t(0), std::min(in_lead, detail::max_fingerprint_bits));
  }
  /// `reserve` crowds the fingerprints, so its planner takes the exact mean of the repeats.
  [[nodiscard]] int series_terms() const { return plan_.reserved == 0 ? 3 : 15; }
  [[nodiscard]] Term fingerprints(unsigned bits) const {
    return rational(detail::packed::slots_per_bucket * plan_.buckets) * rational(Word{1} << bits);
  }
  /// The insert that ends a round secures its room before the reduction.
  [[nodiscard]] Word spare_bytes() const {
    return detail::packed::max_insert_bytes + detail::packed::churn_bytes(plan_);
  }

  detail::Plan plan_;
  std::vector<detail::packed::RoundBound> bounds_;
  Word allocated_bytes_ = detail::packed::pool_bytes<Word>(
      1, plan_.buckets, detail::packed::planned_arena_bytes(plan_));
};

}  // namespace

// A split at depth d has d + 1 zeros, so the zeros are the sum of the splits from each depth on.
Exact any_packed_bytes(const detail::Plan& plan, std::size_t j,
                       const detail::packed::RoundBound& bound, std::size_t label) {
  Exact most_zeros = 0;
  for (const Word splits : bound.splits_from_depth) most_zeros = most_zeros + splits;
  const Exact keys = any_count("keys", label, bound.keys);
  const Exact collisions = any_count("collisions", label, bound.collisions);
  const auto bits = detail::packed::content_bits<Exact>(
      plan.buckets, keys, collisions, any_count("split_zeros", label, most_zeros),
      plan.rounds[j].fingerprint_bits, plan.shape.value_bits, detail::remainder_bits(plan));
  return detail::content_bytes_for<Exact>(plan.buckets, bits);
}

void conclude_packed_limits(Claim& c, Word buckets, const Moment& keys, const Term& load,
                            const Moment& collisions) {
  using namespace detail::packed;
  Overflow overflow(buckets);
  const Term few_keys = overflow.rarely_reaches(keys, max_entries + 1);
  const Term short_trie =
      overflow.rarely_reaches(trie_moment(load, slots_per_bucket), max_trie_bits);
  const Term few_collisions = overflow.rarely_reaches(collisions, max_collisions + 1);
  overflow.conclude(c, few_keys && short_trie && few_collisions);
}

std::unique_ptr<Argument> packed_argument(const detail::Plan& plan,
                                          std::vector<detail::packed::RoundBound> bounds) {
  return std::make_unique<PackedArgument>(plan, std::move(bounds));
}

}  // namespace keyless::proofs
