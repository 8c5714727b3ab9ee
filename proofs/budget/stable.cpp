// StableMap. Its reducing functions are taken to be independent random functions, and its offsets
// to have the distribution that stable/budget.hpp assumes.
#include "budget/argument.hpp"
#include "budget/safe_load.hpp"
#include "budget/search_failure.hpp"
#include "stable/arrays.hpp"
#include "stable/budget.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;
namespace stable = detail::stable;

class StableArgument final : public Argument {
 public:
  StableArgument(detail::Plan plan, std::vector<stable::RoundBound> bounds)
      : plan_(std::move(plan)), bounds_(std::move(bounds)) {}

  [[nodiscard]] Word most_keys() const override { return keys(bounds_.size() - 1); }
  [[nodiscard]] Word exponent() const override { return stable::stable_tail_exponent(plan_); }
  /// Keys; in each round taken fingerprints, two on offsets and failed searches; and extra slots.
  [[nodiscard]] Word tail_bounds() const override {
    return plan_.segments * (1 + 4 * bounds_.size()) + 1;
  }

  [[nodiscard]] Word collisions(std::size_t j) const override {
    return bounds_[j].counts.collisions;
  }
  [[nodiscard]] Word needed_bytes(std::size_t j) const override { return bounds_[j].part_bytes; }
  [[nodiscard]] Word allocated_bytes() const override { return allocated_bytes_; }
  [[nodiscard]] Word bytes_beside_pool() const override { return bytes_beside_pool_; }

  void conclude_counts(Claim& c, std::size_t j) const override {
    const stable::RoundBound& bound = bounds_[j];
    c.conclude(Exact(keys(j)) == std::min(plan_.round_end(j), most_keys()));
    Term taken = rational(0);
    for (std::size_t i = 0; i <= j; ++i) {
      taken = taken + Arrivals(keys_before(i), keys(i)).pairs() * pair_chance(i) / buckets();
    }
    conclude_tail(c, Tail::indicators, taken, bound.taken, keys(j), exponent());
    conclude_offsets(c, j);
    if (j > 0) {
      const double failure =
          search_failure_bound(keys_before(j), plan_.buckets, stable::functions_into(layout_.t(j)),
                               stable::universe_of(layout_.t(j)), stable::max_fingerprints);
      conclude_tail(c, Tail::indicators, exactly(failure) * buckets(), bound.failed_buckets,
                    plan_.buckets, exponent());
    }
    if (j + 1 == bounds_.size() && plan_.segments > 1) conclude_extra_slots(c);
  }

  [[nodiscard]] Exact any_content_bytes(std::size_t j) const override {
    const stable::RoundBound& bound = bounds_[j];
    Exact round_zeros = 0;
    for (std::size_t full = 1; full < stable::arrays_for(plan_, keys(j)); ++full) {
      round_zeros = round_zeros + keys(j) - stable::slots_before(plan_, full);
    }
    const Word unreduced_keys = std::min(bound.failed_buckets * stable::max_fingerprints, keys(j));
    const stable::Counts<Exact> counts{
        any_count("keys", j, keys(j)),
        any_count("collisions", j, std::min(bound.taken + bound.long_offsets, keys(j))),
        any_count("round_zeros", j, round_zeros),
        any_count("offset_lengths", j, bound.counts.offset_lengths),
        any_count("unreduced_bits", j, Exact(unreduced_keys) * (layout_.t(0) - layout_.t(j)))};
    const auto bits = stable::content_bits<Exact>(plan_.buckets, counts, layout_.t(j),
                                                  layout_.body_start, layout_.record_bits);
    return detail::content_bytes_for<Exact>(plan_.buckets, bits) +
           (j > 0 ? stable::max_insert_bytes : 0);
  }
  [[nodiscard]] Word bytes_beside_arena(std::size_t j) const override {
    return stable::arrays_bytes(plan_, j);
  }

  void conclude_no_overflow(Claim& c) const override {
    Overflow overflow(Word{plan_.buckets} * plan_.segments);
    const Term load = load_of(most_keys(), plan_.buckets);
    c.conclude(Exact(stable::arrays_for(plan_, most_keys())) <= stable::max_array_in_bucket);
    const Term few_keys =
        overflow.rarely_reaches(keys_moment(load), safe_load(plan_, most_keys()) + 1);

    std::vector<Phase> phases;
    for (std::size_t j = 0; j < bounds_.size(); ++j) {
      phases.push_back({load_of(keys(j) - keys_before(j), plan_.buckets), pair_chance(j)});
    }
    const Word count = stable::max_collisions + 1;
    Term few_collisions = rational(most_keys()) < rational(count);
    for (const int doublings : {2, 3}) {
      Moment moment = collisions_moment(phases, long_share(c), doublings);
      if (phases.size() == 1) {  // no function has mixed the classes, so the sharper bound applies
        moment = repeats_moment({load}, stable::universe_of(layout_.t(0)), doublings);
        moment.log_mean = moment.log_mean + load * long_share(c) * ((1 << doublings) - 1);
      }
      few_collisions = few_collisions || overflow.rarely_reaches(moment, count);
    }
    overflow.conclude(c, few_keys && few_collisions);
  }

  [[nodiscard]] Term match_chance() const override {
    return pair_chance(bounds_.size() - 1) / buckets();
  }

 private:
  [[nodiscard]] Word keys(std::size_t j) const { return bounds_[j].counts.keys; }
  [[nodiscard]] Word keys_before(std::size_t j) const { return j == 0 ? 0 : keys(j - 1); }
  [[nodiscard]] Term buckets() const { return rational(plan_.buckets); }

  /// Two keys of a bucket share their fingerprint of round j if they first meet in any round up to
  /// it. The bound holds whatever earlier keys have shown of the functions.
  [[nodiscard]] Term pair_chance(std::size_t j) const {
    Term chance = rational(0);
    for (std::size_t i = 0; i <= j; ++i) {
      chance = chance + 1 / rational(stable::universe_of(layout_.t(i)));
    }
    return chance;
  }

  /// The assumed share of offsets that are too long, from above.
  [[nodiscard]] Term long_share(Claim& c) const {
    const Term root_of_half = layout_.long_length % 2 == 1 ? c.ratio(70'711, 100'000) : rational(1);
    return exactly(stable::long_offset_share) * root_of_half /
           rational(Word{1} << layout_.long_length / 2);
  }

  void conclude_offsets(Claim& c, std::size_t j) const {
    const Term count = rational(keys(j));
    conclude_tail(
        c, exactly(stable::mean_offset_length) * count,
        exactly(stable::offset_length_variance) * count * rational(std::bit_width(keys(j))),
        rational(0), bounds_[j].counts.offset_lengths, keys(j) * stable::max_offset_length,
        exponent());
    const bool any_long = keys(j) >> layout_.long_length != 0;  // an offset is less than the keys
    conclude_tail(c, long_share(c) * count, exactly(stable::long_offset_variance) * count,
                  rational(0), bounds_[j].long_offsets, any_long ? keys(j) : 0, exponent());
  }

  /// The keys beyond the segments' shares have a mean of at most half a standard deviation for each
  /// segment, and one key changes their number by at most 1 (McDiarmid). Arrays double, so each of
  /// them costs at most two slots after a segment's first extra array.
  void conclude_extra_slots(Claim& c) const {
    const Word share = stable::share_of(plan_);
    const Term deviation = exactly(rounded_up(std::sqrt(static_cast<double>(share))));
    const Word first = plan_.segments * stable::first_extra_slots(plan_);
    const Word slots = stable::most_extra_slots(plan_);
    c.conclude(deviation * deviation >= rational(share) && Exact(first) <= slots);
    conclude_tail(c, rational(plan_.segments) * deviation / 2, rational(plan_.shape.capacity) / 4,
                  rational(0), (slots - first) / 2, plan_.shape.capacity, exponent());
  }

  detail::Plan plan_;
  stable::Layout layout_{plan_};
  std::vector<stable::RoundBound> bounds_;
  Word allocated_bytes_ = stable::planned_part_bytes(plan_);
  Word bytes_beside_pool_ = stable::most_bytes_beside_parts(plan_);
};

}  // namespace

std::unique_ptr<Argument> stable_argument(const detail::Plan& plan,
                                          std::vector<stable::RoundBound> bounds) {
  return std::make_unique<StableArgument>(plan, std::move(bounds));
}

}  // namespace keyless::proofs
