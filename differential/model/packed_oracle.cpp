// IncrementalMap and DynamicMap are one run of Algorithm 1 in each segment, with truncation as the
// reducing functions. A key whose bucket is full is forced into the collision set. A shrunk
// map starts with what it inherits, and keeps the leads that its buckets refuse beside the runs.
#include <algorithm>

#include "model/oracle.hpp"
#include "model/packed_contents.hpp"
#include "model/places.hpp"
#include "model/regrouping.hpp"
#include "packed/budget.hpp"
#include "reference/dynamic_retrieval.hpp"
#include "reference/shrink.hpp"

namespace keyless::differential {
namespace {

using detail::Location;
using detail::packed::slot_bits;
using reference::Fingerprint;
using reference::Placement;

/// What a bucket holds, in the terms of its limits.
struct BucketLoad {
  std::uint64_t entries = 0;
  std::uint64_t trie_bits = 1;  // the closing 1
  std::uint64_t code_bits = 1;  // of a new fingerprint
};

using Incremental = reference::IncrementalRetrieval<Location, reference::Truncation>;

reference::Hash hash_of(const Location& key) { return {key.bucket, key.remainder}; }

template <class Retrieval>
class PackedOracle final : public Oracle {
 public:
  PackedOracle(const Setup& setup, Reach& reach)
      : Oracle(setup.plan), keys_(setup), identities_(plan_.shape, setup.seed), reach_(reach) {
    const reference::Schedule schedule = segment_schedule(plan_);
    segments_.assign(
        plan_.segments,
        Retrieval(schedule, hash_of, reference::Truncation(schedule, slot_bits, plan_.buckets)));
    reach_.note(Place::long_remainders, detail::remainder_bits(plan_) > 64);
  }

  void inherit(const reference::GrowingRetrieval& from) {
    const unsigned t = plan_.rounds[0].fingerprint_bits;
    const unsigned kept =
        std::max(lead_bits(), unsigned{slot_bits} + t);  // whole keys go on with zeros
    std::vector<reference::Inheritance<Location>> shares(plan_.segments, {kept, {}, {}});
    std::map<std::pair<std::uint32_t, std::uint32_t>, NewBucket> buckets;
    const auto bucket_of = [&](const Location& key) -> NewBucket& {
      return buckets.try_emplace({key.segment, key.bucket}, t).first->second;
    };
    for (const auto& [lead, value] : from.table()) {
      const Location place = bare_lead_of(place_of({lead, 0}, plan_, all_buckets()), lead_bits());
      if (bucket_of(place).accepts_lead(place.remainder)) {
        const Fingerprint whole{place.bucket, place.remainder >> (64 - kept)};
        expect(shares[place.segment].table.emplace(whole, value).second,
               "two leads have one place");
      } else {
        bare_leads_[place] = value;
        ++shares[place.segment].kept_elsewhere;
        reach_.note(Place::bare_lead_in_shrink);
      }
    }
    for (const auto& [key, held] : from.collision_set()) {
      const Location place = place_of(key, plan_, all_buckets());
      const bool accepted =
          bucket_of(place).accepts_key_with(bare_lead_of(place, lead_bits()).remainder);
      shares[place.segment].collision_set[place] = {
          held.value, accepted ? Placement::by_fingerprint : Placement::forced};
    }
    const reference::Schedule schedule = segment_schedule(plan_);
    for (std::uint32_t s = 0; s < plan_.segments; ++s) {
      segments_[s] =
          reference::shrink(std::move(shares[s]), schedule, hash_of, slot_bits, plan_.buckets);
      reach_.note(Place::shrink_to_later_round, segments_[s].round() > 0);
    }
  }

  bool insert(Key key, Value value) override {
    const Location place = locate(key);
    Retrieval& segment = segments_.at(place.segment);
    if (segment.collision_set().contains(place)) return segment.update(place, value);
    const std::uint64_t keys = size();
    if (keys == plan_.capacity()) return false;
    reach_.note(Place::reserved_insert, keys >= plan_.shape.capacity);
    reach_.note(Place::insert_after_shrink, plan_.lead_bits > 0);
    if constexpr (!can_erase_keys) reduce_if_due(segment, plan_, reach_);
    const bool spills = bare_lead_for(place) || bucket_is_full(segment, place);
    const auto outcome =
        segment.insert(place, value, spills ? Placement::forced : Placement::by_fingerprint);
    reach_.note(Place::collision, outcome == reference::Outcome::collided);
    return true;
  }

  bool update(Key key, Value value) override {
    const Location place = locate(key);
    const std::optional<Location> bare = bare_lead_for(place);
    if (bare) bare_leads_[*bare] = value;
    return bare || segments_.at(place.segment).update(place, value);
  }

  bool erase(Key key) override {
    if constexpr (can_erase_keys) {
      const Location place = locate(key);
      Retrieval& segment = segments_.at(place.segment);
      const bool exact = segment.collision_set().contains(place);
      const std::size_t collisions = segment.collision_set().size();
      const bool erased = segment.erase(place);
      reach_.note(Place::promotion, !exact && segment.collision_set().size() < collisions);
      return erased;
    }
    return Oracle::erase(key);
  }

  [[nodiscard]] std::optional<Value> find(Key key) const override {
    const Location place = locate(key);
    if (const auto bare = bare_lead_for(place)) return bare_leads_.at(*bare);
    return segments_.at(place.segment).find(place);
  }

  [[nodiscard]] Totals totals() const override {
    const std::uint64_t bare = bare_leads_.size();
    Totals sum{bare, bare, 0, bare * plan_.shape.value_bits};
    for (const Retrieval& segment : segments_) sum.add(segment, plan_.shape.value_bits);
    return sum;
  }

  void compare_state(AnyEngine engine) const override {
    const std::uint64_t planned_bytes = detail::packed::planned_arena_bytes(plan_);
    for (std::uint32_t s = 0; s < plan_.segments; ++s) {
      const detail::packed::SegmentSnapshot state = std::visit(
          [&](const auto* inner) { return detail::packed::snapshot(*inner, s); }, engine);
      const Retrieval& segment = segments_[s];
      expect_equal("a segment's round", state.round, segment.round());
      expect_equal("a segment's t", state.fingerprint_bits, t_of(segment));
      expect_equal("a segment's value_bits", state.value_bits, plan_.shape.value_bits);
      compare_packed_segment(state, contents_of(s), plan_.buckets, detail::remainder_bits(plan_));
      reach_.note(Place::grown_arena, state.arena_bytes > planned_bytes);
    }
  }

 private:
  static constexpr bool can_erase_keys = requires(Retrieval segment) { segment.erase(Location{}); };

  [[nodiscard]] std::uint64_t all_buckets() const {
    return std::uint64_t{plan_.segments} * plan_.buckets;
  }
  [[nodiscard]] unsigned lead_bits() const { return lead_bits_in_bucket(plan_, all_buckets()); }

  [[nodiscard]] Location locate(Key key) const {
    return plan_.lead_bits == 0 ? keys_.locate(key)
                                : place_of(identities_.of(key), plan_, all_buckets());
  }

  /// The bare lead that answers for a key, if one does.
  [[nodiscard]] std::optional<Location> bare_lead_for(const Location& key) const {
    if (bare_leads_.empty() || segments_[key.segment].collision_set().contains(key)) return {};
    const Location bare = bare_lead_of(key, lead_bits());
    return bare_leads_.contains(bare) ? std::optional(bare) : std::nullopt;
  }

  [[nodiscard]] unsigned t_of(const Retrieval& segment) const {
    return plan_.rounds[segment.round()].fingerprint_bits;
  }

  /// The depth of the split between two neighbours of the table, if they share a slot.
  [[nodiscard]] std::optional<unsigned> split_of(const Retrieval& segment,
                                                 const Fingerprint* before,
                                                 const Fingerprint& after) const {
    if (before == nullptr || before->bucket != after.bucket) return {};
    if ((before->cell ^ after.cell) >> t_of(segment) != 0) return {};
    return segment.functions().split(*before, after) - slot_bits;
  }

  /// A code has 1 bit for the first key of a slot, and d + 2 for a split at depth d. A fingerprint
  /// that is not in the table adds the code of its deepest split from any that is.
  [[nodiscard]] BucketLoad load_of(const Retrieval& segment, const Fingerprint& added) const {
    BucketLoad load;
    const Fingerprint* before = nullptr;
    for (auto at = segment.table().lower_bound({added.bucket, 0, 0});
         at != segment.table().end() && at->first.bucket == added.bucket; ++at) {
      const std::optional<unsigned> own = split_of(segment, before, at->first);
      load.trie_bits += own ? *own + 2 : 1;
      ++load.entries;
      if (const std::optional<unsigned> split = split_of(segment, &at->first, added)) {
        load.code_bits = std::max<std::uint64_t>(load.code_bits, *split + 2);
      }
      before = &at->first;
    }
    return load;
  }

  bool bucket_is_full(const Retrieval& segment, const Location& place) {
    const Fingerprint own = segment.fingerprint(place);
    if (segment.table().contains(own)) {
      const auto& set = segment.collision_set();
      const std::uint64_t held = std::count_if(
          set.lower_bound({place.segment, place.bucket, 0, 0}),
          set.lower_bound({place.segment, place.bucket + 1, 0, 0}),
          [](const auto& entry) { return entry.second.placement == Placement::by_fingerprint; });
      reach_.note(Place::too_many_collisions, held == detail::packed::max_collisions);
      return held == detail::packed::max_collisions;
    }
    const BucketLoad load = load_of(segment, own);
    const bool crowded = load.entries == detail::packed::max_entries;
    const bool too_long = load.trie_bits + load.code_bits > detail::packed::max_trie_bits;
    reach_.note(Place::too_many_entries, crowded);
    reach_.note(Place::too_long_a_trie, too_long);
    if (crowded || too_long) return true;
    reach_.note(Place::deep_split, load.code_bits >= 12);
    reach_.note(Place::long_trie, load.trie_bits > 128);
    return false;
  }

  [[nodiscard]] PackedContents contents_of(std::uint32_t index) const {
    const Retrieval& segment = segments_[index];
    PackedContents contents;
    contents.fingerprints.reserve(segment.table().size());
    const Fingerprint* before = nullptr;
    for (const auto& [fingerprint, value] : segment.table()) {
      contents.fingerprints.push_back({static_cast<std::uint32_t>(fingerprint.bucket),
                                       fingerprint.cell, split_of(segment, before, fingerprint),
                                       value});
      before = &fingerprint;
    }
    for (const auto& [key, held] : segment.collision_set())
      contents.exact[key] = {held.value, held.placement};
    for (const auto& [lead, value] : bare_leads_) {
      if (lead.segment == index) contents.exact[lead] = {value, Placement::forced};
    }
    return contents;
  }

  KeySpace keys_;
  Identities identities_;
  std::vector<Retrieval> segments_;
  std::map<Location, Value> bare_leads_;
  Reach& reach_;
};

}  // namespace

std::unique_ptr<Oracle> packed_oracle(const Setup& setup, Reach& reach) {
  using Dynamic = reference::DynamicRetrieval<Location, reference::Truncation>;
  if (setup.plan.shape.engine == EngineKind::dynamic) {
    return std::make_unique<PackedOracle<Dynamic>>(setup, reach);
  }
  return std::make_unique<PackedOracle<Incremental>>(setup, reach);
}

std::unique_ptr<Oracle> shrunk_oracle(const Setup& setup, const reference::GrowingRetrieval& from,
                                      Reach& reach) {
  auto oracle = std::make_unique<PackedOracle<Incremental>>(setup, reach);
  oracle->inherit(from);
  return oracle;
}

}  // namespace keyless::differential
