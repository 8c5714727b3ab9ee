// Each part of `stats()`, against a count of the keys that the map holds.
#include "access.hpp"
#include "file/sandbox.hpp"
#include "maps/samples.hpp"
#include "packed/snapshot.hpp"
#include "stable/snapshot.hpp"

namespace keyless::detail {
namespace {

void count_packed(Census& bits, const Engine<Word>& engine, std::uint32_t segment) {
  const Plan& plan = engine.plan();
  const packed::SegmentSnapshot state = packed::snapshot(engine, segment);
  bits.collisions += state.collisions.size();
  bits.fingerprint_bits += 64 * Word{plan.buckets};
  for (const packed::StoredFingerprint& stored : state.fingerprints) {
    bits.fingerprint_bits += 1 + plan.rounds[state.round].fingerprint_bits;
    bits.reduction_bits += stored.split ? *stored.split + 1 : 0;
  }
  for (const packed::StoredCollision& stored : state.collisions) {
    bits.collision_bits +=
        stored.spilled ? 8 * spill_node_bytes - plan.shape.value_bits : remainder_bits(plan);
  }
}

void count_stable(Census& bits, const Engine<Word>& engine, std::uint32_t segment) {
  const Plan& plan = engine.plan();
  const stable::SegmentSnapshot state = stable::snapshot(engine, segment);
  bits.collisions += state.collisions.size();
  bits.fingerprint_bits += 32 * Word{plan.buckets};
  bits.reduction_bits += 8 * Word{plan.buckets};
  for (const stable::StoredFingerprint& stored : state.fingerprints) {
    const bool reduced = state.round == 1 && state.functions[0][stored.bucket];
    bits.fingerprint_bits += 1 + plan.rounds[reduced ? 1 : 0].fingerprint_bits;
    bits.offset_bits += stored.pointer.code_bits();
  }
  for (const stable::StoredCollision& stored : state.collisions) {
    bits.collision_bits += stored.spilled ? 8 * spill_node_bytes : remainder_bits(plan) + 2;
    bits.offset_bits += stored.spilled ? 0 : stored.pointer.code_bits();
  }
}

/// Fills two segments of nine buckets until every bucket is full.
template <class Map, class Count>
void expect_counted_parts(EngineKind engine, Count count) {
  const Plan plan{{engine, KeyKind::integer, 4000, 11}, 2, 9, {{400, 6}, {3600, 1}}};
  auto map = Access::wrap<Map>(make_engine<Word>(plan, 1));
  for (const Word keys : {0, 300, 1000, 4000}) {
    test::insert_samples(map, map.size(), keys);
    Census bits;
    for (std::uint32_t s = 0; s < plan.segments; ++s) count(bits, Access::engine(map), s);
    const Stats stats = map.stats();
    EXPECT_EQ(stats.collisions, bits.collisions);
    EXPECT_EQ(stats.value_bytes, (11 * keys + 7) / 8);
    EXPECT_EQ(stats.fingerprint_bytes, bits.fingerprint_bits / 8);
    EXPECT_EQ(stats.reduction_bytes, bits.reduction_bits / 8);
    EXPECT_EQ(stats.collision_bytes, bits.collision_bits / 8);
    EXPECT_EQ(stats.offset_bytes, bits.offset_bits / 8);
  }
}

TEST(StatsParts, OfAnIncrementalMap) {
  expect_counted_parts<IncrementalMap<Word>>(EngineKind::incremental, count_packed);
}

TEST(StatsParts, OfAStableMap) {
  expect_counted_parts<StableMap<Word>>(EngineKind::stable, count_stable);
}

/// Keys take their bytes from the free part. Only the rounding of buckets adds to the bookkeeping.
template <class Map>
void expect_keys_to_use_free_bytes() {
  Map map({.capacity = 10'000, .value_bits = 20, .seed = 1});
  const Stats empty = map.stats();
  test::insert_samples(map, 0, 5000);
  ASSERT_EQ(map.stats().round, 1U);
  EXPECT_NEAR(static_cast<double>(map.stats().bookkeeping_bytes),
              static_cast<double>(empty.bookkeeping_bytes), Access::engine(map).plan().buckets);
  EXPECT_GT(empty.free_bytes, 10'000U * 18 / 8);
}

TEST(StatsParts, KeysUseFreeBytes) {
  expect_keys_to_use_free_bytes<IncrementalMap<Word>>();
  expect_keys_to_use_free_bytes<StableMap<Word>>();
}

TEST(StatsParts, NameTheKernelsThatTheEnvironmentAsksFor) {
  const file_tests::Child child([] {
    ASSERT_EQ(setenv("KEYLESS_KERNELS", "portable", 1), 0);
    EXPECT_EQ(IncrementalMap<Word>({.capacity = 1, .value_bits = 1}).stats().kernels, "portable");
    EXPECT_EQ(StableMap<Word>({.capacity = 1, .value_bits = 1}).stats().kernels, "portable");
  });
  EXPECT_EQ(child.wait(), 0);
}

}  // namespace
}  // namespace keyless::detail
