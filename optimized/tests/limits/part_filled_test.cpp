// What a map says of itself before it is full, against figures that follow from its keys.
#include <cmath>
#include <numeric>

#include "access.hpp"
#include "golden/specimen.hpp"
#include "growing/locator.hpp"
#include "maps/samples.hpp"
#include "packed/snapshot.hpp"

namespace keyless::detail {
namespace {

/// The figures that do not depend on where a map lies.
std::vector<Word> figures_of(const Stats& stats) {
  return {stats.rounds,
          stats.round,
          stats.collisions,
          stats.value_bytes,
          stats.fingerprint_bytes,
          stats.reduction_bytes,
          stats.collision_bytes,
          stats.offset_bytes};
}

void expect_the_same_figures_from_its_file(const Engine<Word>& map) {
  const std::vector<std::uint8_t> bytes = golden::Specimen<Word>::bytes_of(map);
  const auto file = Container::parse(bytes);
  const auto view = view_engine<Word>(file);
  EXPECT_EQ(figures_of(load_engine<Word>(*file)->stats()), figures_of(map.stats()));
  EXPECT_EQ(figures_of(view->stats()), figures_of(map.stats()));
  EXPECT_EQ(view->size(), map.size());
  EXPECT_GT(view->memory_bytes(), bytes.size());
  EXPECT_LT(view->stats().bookkeeping_bytes, view->memory_bytes());
}

TEST(PartFilled, TheRoundIsThatOfTheFullestSegmentWhicheverThatIs) {
  for (const EngineKind engine : {EngineKind::incremental, EngineKind::stable}) {
    const Plan plan{{engine, KeyKind::integer, 900, 9}, 3, 5, {{150, 8}, {300, 5}, {450, 3}}};
    const Locator locator(plan, 1);
    for (std::uint32_t segment = 0; segment < 3; ++segment) {
      const auto map = make_engine<Word>(plan, 1);
      for (Word key = 0; map->size() < 160; ++key) {
        if (locator.locate(key).segment != segment) continue;
        ASSERT_TRUE(map->insert(key, 1));
        const Stats stats = map->stats();
        ASSERT_EQ(stats.round, map->size() <= 50 ? 1U : map->size() <= 150 ? 2U : 3U);
        ASSERT_EQ(stats.rounds, 3U);
        ASSERT_EQ(stats.value_bytes, (9 * map->size() + 7) / 8);
        if (map->size() % 40 == 0) expect_the_same_figures_from_its_file(*map);
      }
    }
  }
}

/// With one round, all but one of the keys that share a fingerprint collide. `fingerprint_bits(s)`
/// gives t for a segment.
template <class Places>
void expect_figures_of_keys(const Engine<Word>& map, Word first, Word end,
                            const std::function<unsigned(std::uint32_t)>& fingerprint_bits) {
  const Plan& plan = map.plan();
  const Places places(plan, map.seed());
  std::set<std::array<Word, 3>> fingerprints;
  Word bits = 64 * Word{plan.segments} * plan.buckets;
  for (Word key = first; key < end; ++key) {
    const Location place = places.locate(key);
    const unsigned t = fingerprint_bits(place.segment);
    const bool is_new =
        fingerprints.insert({place.segment, place.bucket, place.remainder >> (58 - t)}).second;
    bits += is_new ? t + 1 : 0;
  }
  const Stats stats = map.stats();
  EXPECT_EQ(map.size(), end - first);
  EXPECT_EQ(stats.collisions, end - first - fingerprints.size());
  EXPECT_EQ(stats.fingerprint_bytes, bits / 8);
  EXPECT_EQ(stats.value_bytes, (plan.shape.value_bits * (end - first) + 7) / 8);
  EXPECT_EQ(stats.offset_bytes, 0U);

  // Each bucket is rounded up to whole bytes.
  Word free_bits = 0;
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    const packed::SegmentSnapshot state = packed::snapshot(map, s);
    free_bits += 8 * state.arena_bytes - state.used_bits;
  }
  EXPECT_LE(8 * stats.free_bytes, free_bits);
  EXPECT_GE(8 * stats.free_bytes + 7 * Word{plan.segments} * plan.buckets, free_bits);
  expect_the_same_figures_from_its_file(map);
}

TEST(PartFilled, DynamicAndGrowingMapsCountWhatTheyHoldAsKeysComeAndGo) {
  Plan growing = make_plan({EngineKind::growing, KeyKind::integer, 5000, 11});
  growing.growth.max_buckets = 8;
  const Plan dynamic{{EngineKind::dynamic, KeyKind::integer, 5000, 11}, 3, 30, {{5000, 2}}};
  for (const Plan& plan : {dynamic, growing}) {
    const auto map = make_engine<Word>(plan, 1);
    const auto expect_keys = [&](Word first, Word end) {
      if (plan == dynamic) {
        return expect_figures_of_keys<Locator>(*map, first, end, [](std::uint32_t) { return 2U; });
      }
      expect_figures_of_keys<growing::Locator>(*map, first, end, [&](std::uint32_t s) {
        return plan.lead_bits - growing::Stage::of(map->plan()).extent(s).implied - 6;
      });
    };
    Word key = 0;
    for (const Word end : {0, 1, 700, 1030, 3000}) {
      for (; key < end; ++key) ASSERT_TRUE(map->insert(key, key % 2048));
      expect_keys(0, end);
    }
    key = 0;
    for (const Word first : {1000, 2900, 3000}) {
      for (; key < first; ++key) ASSERT_TRUE(map->erase(key));
      expect_keys(first, 3000);
    }
  }
}

/// Bookkeeping is what the other parts leave, so a slip in the free space shows there.
TEST(PartFilled, AStableMapsFreeSlotsAreNotBookkeepingInAnyRound) {
  const Plan plan{{EngineKind::stable, KeyKind::integer, 4000, 64}, 2, 64, {{2000, 8}, {2000, 3}}};
  const auto map = make_engine<Word>(plan, 1);
  const auto empty = static_cast<double>(map->stats().bookkeeping_bytes);
  for (Word key = 0; key < 3500; ++key) {
    ASSERT_TRUE(map->insert(key, key));
    if (key % 500 != 0) continue;
    EXPECT_NEAR(static_cast<double>(map->stats().bookkeeping_bytes), empty, 400) << key;
  }
}

TEST(PartFilled, TheFalsePositiveRateIsTheShareOfAbsentKeysThatAreFound) {
  std::vector<Word> keys(130'000);
  std::iota(keys.begin(), keys.end(), 0);
  std::vector<Word> answers(100'000);
  const auto fill_and_compare = [&](AnyMap& map, Word size) {
    const auto more = std::span(keys).first(size).subspan(map.size());
    map.insert(more, more);
    const double expected = map.false_positive_rate() * 100'000;
    const auto found = static_cast<double>(map.find(std::span(keys).last(100'000), answers));
    EXPECT_NEAR(found, expected, 4 * std::sqrt(expected) + expected / 16)
        << name_of(map.kind().engine) << " at " << size << " of " << map.options().capacity;
  };
  for (const EngineKind engine : all_engines()) {
    AnyMap map({engine, KeyKind::integer}, {.capacity = 20'000, .value_bits = 15, .seed = 1});
    for (const Word size : {0, 5000, 10'000, 17'000}) fill_and_compare(map, size);
    if (engine == EngineKind::stable) continue;
    if (engine == EngineKind::growing) map.shrink({.capacity = 19'000});
    fill_and_compare(map, 18'000);
    map.reserve(30'000);
    fill_and_compare(map, 25'000);
  }
}

}  // namespace
}  // namespace keyless::detail
