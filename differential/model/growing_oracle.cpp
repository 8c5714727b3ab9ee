// GrowingMap is one `GrowingRetrieval`, which its geometry only divides into buckets. This file
// adds the limits of a bucket: an exact key that passes one is forced, and a lead that does is
// *bare*.
#include <set>

#include "model/oracle.hpp"
#include "model/packed_contents.hpp"
#include "model/places.hpp"
#include "model/regrouping.hpp"
#include "reference/growth.hpp"

namespace keyless::differential {
namespace {

using reference::Growth;
using reference::Identity;
using Lead = reference::GrowingRetrieval::Lead;

/// The hashes from `first` to `last`.
struct Hashes {
  std::uint64_t first;
  std::uint64_t last;

  static Hashes around(std::uint64_t hash, unsigned shared) {
    const std::uint64_t rest = ~std::uint64_t{0} >> shared;
    return {hash & ~rest, hash | rest};
  }
};

/// The entries of a `std::map` with keys from `first` to `last`.
template <class Map>
struct Entries {
  const Map& map;
  typename Map::key_type first;
  typename Map::key_type last;

  [[nodiscard]] auto begin() const { return map.lower_bound(first); }
  [[nodiscard]] auto end() const { return map.upper_bound(last); }
};

class GrowingOracle final : public Oracle {
 public:
  GrowingOracle(const Setup& setup, Reach& reach)
      : Oracle(setup.plan),
        seed_(setup.seed),
        identities_(plan_.shape, seed_),
        run_(plan_.lead_bits),
        growth_(
            {.address_bits = plan_.lead_bits - unsigned{detail::packed::slot_bits},
             .most_bucket_bits = static_cast<unsigned>(std::countr_zero(plan_.growth.max_buckets)),
             .most_segments = detail::max_segments,
             .load = plan_.growth.split_load},
            plan_.shape.value_bits),
        reach_(reach) {
    reach_.note(Place::long_remainders, detail::identity_bits(plan_.shape) > 64);
  }

  bool insert(Key key, Value value) override {
    const bool is_full = run_.size() == plan_.capacity();
    if (!is_full && growth_.wants_split(run_.size())) {
      regroup(growth_.split());
      reach_.note(plan_.segments == 1 ? Place::bucket_split : Place::segment_split);
    }
    const Identity own = identities_.of(key);
    const bool is_known = run_.collision_set().contains(own);
    if (is_full && !is_known) return false;
    widen_for(own, value);
    const bool spills = !is_known && !bucket_has_room(own);
    const auto outcome = run_.insert(
        own, value, spills ? reference::Placement::forced : reference::Placement::by_fingerprint);
    reach_.note(Place::collision, outcome == reference::Outcome::collided);
    reach_.note(Place::growing_spill, spills);
    return true;
  }

  bool update(Key key, Value value) override {
    const Identity own = identities_.of(key);
    if (run_.find(own)) widen_for(own, value);
    return run_.update(own, value);
  }

  bool erase(Key key) override {
    const Identity own = identities_.of(key);
    if (!run_.collision_set().contains(own)) bare_.erase(run_.lead_of(own));
    if (!run_.erase(own)) return false;
    if (growth_.wants_merge(run_.size())) {
      reach_.note(plan_.segments == 1 ? Place::bucket_merge : Place::segment_merge);
      regroup(growth_.merge());
    }
    return true;
  }

  void widen(unsigned value_bits) override {
    Oracle::widen(value_bits);
    for (const Growth::Segment& segment : growth_.segments())
      growth_.widen(segment.first, value_bits);
  }

  [[nodiscard]] std::unique_ptr<Oracle> shrunk(const detail::Plan& plan) const override {
    return shrunk_oracle({plan, seed_}, run_, reach_);
  }

  [[nodiscard]] std::optional<Value> find(Key key) const override {
    return run_.find(identities_.of(key));
  }

  [[nodiscard]] std::uint64_t size() const override { return run_.size(); }

  [[nodiscard]] Totals totals() const override {
    Totals sum{run_.size(), run_.collision_set().size() + bare_.size()};
    for (const auto& entry : run_.table()) sum.value_bits += segment_of(entry.first).value_bits;
    for (const auto& entry : run_.collision_set())
      sum.value_bits += segment_of(entry.first.first).value_bits;
    return sum;
  }

  void compare_state(AnyEngine engine) const override {
    for (std::uint32_t s = 0; s < plan_.segments; ++s) {
      compare_segment(
          std::visit([&](const auto* inner) { return detail::packed::snapshot(*inner, s); },
                     engine),
          growth_.segments()[s]);
    }
  }

 private:
  [[nodiscard]] const Growth::Segment& segment_of(std::uint64_t hash) const {
    return growth_.segments()[growth_.segment_of(hash)];
  }

  /// The bits of a hash that its bucket stands for.
  [[nodiscard]] unsigned implied(std::uint64_t hash) const {
    return segment_of(hash).depth + growth_.bucket_bits();
  }

  [[nodiscard]] unsigned t_of(std::uint64_t hash) const {
    return plan_.lead_bits - implied(hash) - unsigned{detail::packed::slot_bits};
  }

  [[nodiscard]] detail::Location locate(Identity key) const {
    detail::Location place = place_of(key, plan_, std::uint64_t{1} << implied(key.first));
    place.segment = static_cast<std::uint32_t>(growth_.segment_of(key.first));
    return place;
  }

  [[nodiscard]] Entries<std::map<Lead, Value>> leads_in(Hashes hashes) const {
    return {run_.table(), hashes.first, hashes.last};
  }

  [[nodiscard]] Entries<std::map<Identity, reference::GrowingRetrieval::Collision>> exact_keys_in(
      Hashes hashes) const {
    return {run_.collision_set(), {hashes.first, 0}, {hashes.last, largest_of(64)}};
  }

  void widen_for(Identity key, Value value) {
    const auto bits = static_cast<unsigned>(std::bit_width(value));
    reach_.note(Place::widened_segment, bits > segment_of(key.first).value_bits);
    growth_.widen(key.first, bits);
    plan_.shape.value_bits = std::max(plan_.shape.value_bits, bits);
  }

  [[nodiscard]] bool bucket_has_room(Identity key) const {
    const Lead own = run_.lead_of(key);
    if (bare_.contains(own)) return false;
    const unsigned shared = implied(own);
    const Hashes hashes = Hashes::around(own, shared);
    if (run_.table().contains(own)) {
      std::uint64_t collisions = 0;
      for (const auto& entry : exact_keys_in(hashes)) {
        collisions += entry.second.placement == reference::Placement::forced ? 0 : 1;
      }
      return collisions < detail::packed::max_collisions;
    }
    NewBucket bucket(t_of(own));
    const auto accepts = [&](Hashes part) {
      for (const auto& entry : leads_in(part)) {
        if (!bare_.contains(entry.first) && !bucket.accepts_lead(entry.first << shared))
          return false;
      }
      return true;
    };
    return accepts({hashes.first, own}) && bucket.accepts_lead(own << shared) &&
           accepts({own, hashes.last});
  }

  void regroup(Growth::Segment changed) {
    plan_.segments = static_cast<std::uint32_t>(growth_.segments().size());
    plan_.buckets = 1U << growth_.bucket_bits();
    const unsigned shared = implied(changed.first);
    std::map<std::uint64_t, NewBucket> buckets;
    const auto bucket_of = [&](Lead lead) -> NewBucket& {
      return buckets.try_emplace(Hashes::around(lead, shared).first, t_of(lead)).first->second;
    };
    for (const auto& [lead, value] : leads_in({changed.first, changed.last()})) {
      const bool was_bare = bare_.erase(lead) == 1;
      const bool accepted = bucket_of(lead).accepts_lead(lead << shared);
      if (!accepted) bare_.insert(lead);
      reach_.note(Place::bare_lead, !accepted);
      reach_.note(Place::bare_lead_returns, was_bare && accepted);
    }
    for (const auto& entry : exact_keys_in({changed.first, changed.last()})) {
      const Lead lead = run_.lead_of(entry.first);
      run_.place(entry.first, bucket_of(lead).accepts_key_with(lead << shared)
                                  ? reference::Placement::by_fingerprint
                                  : reference::Placement::forced);
    }
  }

  void compare_segment(const detail::packed::SegmentSnapshot& state,
                       const Growth::Segment& segment) const {
    const unsigned t = t_of(segment.first);
    const unsigned kept = t + unsigned{detail::packed::slot_bits};
    expect_equal("a segment's value_bits", state.value_bits, segment.value_bits);
    expect_equal("a segment's t", state.fingerprint_bits, t);

    PackedContents expected;
    expected.fingerprints.reserve(state.fingerprints.size());
    std::optional<detail::Location> before;
    for (const auto& [lead, value] : leads_in({segment.first, segment.last()})) {
      const detail::Location place = locate({lead, 0});
      if (bare_.contains(lead)) {
        expected.exact[bare_lead_of(place, kept)] = {value, reference::Placement::forced};
        continue;
      }
      const bool follows = before && before->bucket == place.bucket;
      expected.fingerprints.push_back(
          {place.bucket, place.remainder >> (64 - kept),
           follows ? split_between(before->remainder, place.remainder) : std::nullopt, value});
      before = place;
    }
    for (const auto& [key, held] : exact_keys_in({segment.first, segment.last()})) {
      expected.exact[locate(key)] = {held.value, held.placement};
    }
    const unsigned shared = implied(segment.first);
    const unsigned remainder_bits =
        std::max(detail::identity_bits(plan_.shape), shared + 8) - shared;
    compare_packed_segment(state, std::move(expected), plan_.buckets, remainder_bits);
  }

  std::uint64_t seed_;
  Identities identities_;
  reference::GrowingRetrieval run_;
  Growth growth_;
  std::set<Lead> bare_;
  Reach& reach_;
};

}  // namespace

std::unique_ptr<Oracle> growing_oracle(const Setup& setup, Reach& reach) {
  return std::make_unique<GrowingOracle>(setup, reach);
}

}  // namespace keyless::differential
