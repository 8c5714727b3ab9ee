// Real maps against what is proved of them.
#include <gmock/gmock.h>

#include <cmath>

#include <keyless/keyless.hpp>

#include "access.hpp"
#include "budget/plan_proof.hpp"
#include "budget/sweep.hpp"
#include "catalog.hpp"
#include "growing/budget.hpp"
#include "heap_meter.hpp"
#include "packed/budget.hpp"
#include "packed/snapshot.hpp"

namespace keyless::proofs {
namespace {

using detail::Word;

Word numbered_key(Word number, Word /*key type*/) { return number; }
std::string numbered_key(Word number, const std::string& /*key type*/) {
  return std::to_string(number);  // short enough to need no heap
}

/// A map of consecutive keys that watches its own memory.
template <template <class> class Map, class Key>
class Watched {
 public:
  explicit Watched(const Options& options) : map_(options) {}

  Map<Key>& map() { return map_; }
  [[nodiscard]] const detail::Plan& plan() const { return detail::Access::reader(map_).plan(); }

  void insert_up_to(Word end) {
    const std::int64_t others = heap_bytes();
    take_heap_peak();
    for (; next_ < end; ++next_) map_.insert(numbered_key(next_, Key{}), next_ % 2);
    most_gained_ = std::max(most_gained_, gained_ + take_heap_peak() - others);
    gained_ += heap_bytes() - others;
  }

  /// The most that it has owned so far. Large blocks do not come from the heap, so the map's own
  /// count stands in for those.
  [[nodiscard]] Word peak_bits() const {
    const Word built = std::max<Word>(built_bytes_ - before_bytes_, claimed_bytes_);
    return 8 * std::max(built + most_gained_, map_.memory_bytes());
  }

 private:
  std::int64_t before_bytes_ = heap_bytes();
  Map<Key> map_;
  Word claimed_bytes_ = map_.memory_bytes();
  std::int64_t built_bytes_ = heap_bytes();
  std::int64_t gained_ = 0;
  std::int64_t most_gained_ = 0;
  Word next_ = 0;
};

template <template <class> class Map, class Key = Word>
void expect_every_round_within_budget(const Options& options) {
  Watched<Map, Key> watched(options);
  const detail::Plan& plan = watched.plan();
  const Word budget = detail::budget_bits(plan);
  const PlanProof proof = proof_of(plan, budget);
  Word keys = 0;
  for (std::size_t j = 0; j < plan.rounds.size(); ++j) {
    SCOPED_TRACE(label_of(plan.shape) + " round " + std::to_string(j + 1));
    watched.insert_up_to(keys += plan.rounds[j].keys);
    EXPECT_LE(watched.peak_bits(), budget);
    // Several segments do not end their rounds together.
    if (plan.segments > 1 && j + 1 < plan.rounds.size()) continue;
    const Stats stats = watched.map().stats();
    EXPECT_EQ(stats.round, j + 1);
    EXPECT_LE(stats.collisions, proof.rounds[j].collisions);
    EXPECT_LE(8 * (watched.map().memory_bytes() - stats.free_bytes), proof.rounds[j].bits);
  }
}

template <template <class> class Map>
void expect_maps_within_budget() {
  Word seed = 0;
  for (const Word capacity : {1, 20, 300, 5'000, 60'000}) {
    for (const unsigned value_bits : {1, 13, 32, 64}) {
      expect_every_round_within_budget<Map>({capacity, value_bits, 64, 0, ++seed});
      expect_every_round_within_budget<Map>({capacity, value_bits, 64, 8, ++seed});
      // Keys so narrow that their hashes are far from independent.
      expect_every_round_within_budget<Map>({capacity, value_bits, 16, 0, ++seed});
      expect_every_round_within_budget<Map>({capacity, value_bits, 24, 0, ++seed});
      expect_every_round_within_budget<Map, std::string>({capacity, value_bits, 64, 0, ++seed});
    }
  }
  expect_every_round_within_budget<Map>({2'200'000, 8, 64, 0, ++seed});
}

TEST(RealMaps, IncrementalMapKeepsItsBudget) { expect_maps_within_budget<IncrementalMap>(); }
TEST(RealMaps, StableMapKeepsItsBudget) { expect_maps_within_budget<StableMap>(); }
TEST(RealMaps, DynamicMapKeepsItsBudget) { expect_maps_within_budget<DynamicMap>(); }

TEST(RealMaps, DynamicMapKeepsItsBudgetUnderChurn) {
  constexpr Word capacity = 20'000;
  Watched<DynamicMap, Word> watched({.capacity = capacity, .value_bits = 32, .seed = 1});
  watched.insert_up_to(capacity);
  for (Word oldest = 0; oldest < 10 * capacity; ++oldest) {
    ASSERT_TRUE(watched.map().erase(oldest));
    watched.insert_up_to(capacity + oldest + 1);
  }
  EXPECT_LE(watched.peak_bits(), detail::budget_bits(watched.plan()));
}

TEST(RealMaps, AMapKeepsItsNewBudgetAfterReserve) {
  for (const Word capacity : {300, 60'000}) {
    IncrementalMap<Word> map({.capacity = capacity, .value_bits = 32, .seed = 1});
    const Word more = capacity + capacity / 10;
    for (Word key = 0; key < more; ++key) {
      if (key == capacity) map.reserve(more);
      map.insert(key, 0);
      if (key < capacity) continue;
      ASSERT_LE(8 * map.memory_bytes(), detail::budget_bits(detail::Access::reader(map).plan()));
    }
  }
}

// The proof of growth takes a new segment to be sized by its own counts, not by its parent's.
TEST(RealMaps, ASplitGivesEachSegmentTheStorageThatItsCountsCallFor) {
  detail::Plan plan = detail::make_plan({EngineKind::growing, KeyKind::integer, 100'000, 32});
  plan.growth.max_buckets = 256;
  plan.lead_bits = 40;  // so long that the counts decide the storage, and not the allowance
  const auto engine = detail::make_engine<Word>(plan, 1, detail::KernelSet::portable);
  int checked = 0;
  for (Word key = 0; key < 70'000; ++key) {
    const auto before = detail::growing::Stage::of(engine->plan());
    const bool splits = key == before.split_size(plan) && before.buckets >= 16;
    ASSERT_TRUE(engine->insert(key, 0));
    if (!splits) continue;
    const auto stage = detail::growing::Stage::of(engine->plan());
    const std::uint32_t first = before.next_to_split();
    for (std::uint32_t s = first; s <= first + stage.segments - before.segments; ++s, ++checked) {
      const detail::packed::SegmentSnapshot state = detail::packed::snapshot(*engine, s);
      const Word content = detail::content_bytes_for<Word>(stage.buckets, state.used_bits);
      ASSERT_LE(detail::Arena::storage_bytes<Word>(stage.buckets, state.arena_bytes),
                detail::growing::storage_bytes(plan, stage.extent(s).depth, stage.buckets,
                                               state.size, 32, content));
    }
  }
  EXPECT_GE(checked, 10);
}

TEST(RealMaps, AGrowingMapKeepsItsBudgetAtItsCeiling) {
  for (const unsigned check_bits : {0, 8}) {
    GrowingMap<Word> map(
        {.capacity = 130'000, .value_bits = 32, .check_bits = check_bits, .seed = 1});
    for (Word key = 0; key < map.capacity(); ++key) map.insert(key, 0);
    EXPECT_LE(8 * map.memory_bytes(), detail::budget_bits(detail::Access::reader(map).plan()));
  }
}

// A bound that real counts never come near would hide a wrong formula.
TEST(RealMaps, TheSizeFormulaIsTight) {
  Watched<IncrementalMap, Word> watched({.capacity = 400'000, .value_bits = 32, .seed = 1});
  const detail::Plan& plan = watched.plan();
  const std::vector<detail::packed::RoundBound> bounds = detail::packed::round_bounds(plan);
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    watched.insert_up_to(bounds[j].keys);
    const Stats stats = watched.map().stats();
    const double mean = bounds[j].expected_collisions;
    EXPECT_NEAR(static_cast<double>(stats.collisions), mean, 4 * std::sqrt(mean));

    const Word bits = detail::packed::content_bits<Word>(
        plan.buckets, bounds[j].keys, stats.collisions, 8 * stats.reduction_bytes,
        plan.rounds[j].fingerprint_bits, plan.shape.value_bits, detail::remainder_bits(plan));
    const Word used = detail::packed::planned_arena_bytes(plan) - stats.free_bytes;
    EXPECT_GE(used, bits / 8);
    EXPECT_LE(used, detail::content_bytes_for<Word>(plan.buckets, bits));
  }
}

}  // namespace
}  // namespace keyless::proofs
