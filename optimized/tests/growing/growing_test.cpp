// GrowingMap through its public members. The differential tests compare its state with the
// reference's; these cover its contract, and the sizes at which its real parameters come into play.
#include <gmock/gmock.h>

#include "growing/fixtures.hpp"

namespace keyless::growing_tests {
namespace {

using test::fails_with;

TEST(Growing, StartsUnderTwoKilobytesWithNoOptions) {
  GrowingMap<std::string> map;
  EXPECT_LT(map.memory_bytes(), 2000);
  EXPECT_EQ(map.capacity(), Word{1} << 36);
  EXPECT_EQ(map.find("apple"), std::nullopt);
  map.insert("apple", 1);
  EXPECT_EQ(map.options().value_bits, 1);
  map.insert("pear", ~Word{0});
  EXPECT_EQ(map.options().value_bits, 64);
  EXPECT_EQ(map.get("apple"), 1);
  EXPECT_EQ(map.get("pear"), ~Word{0});
}

template <class Key>
class GrowingKeys : public testing::Test {};
using KeyTypes = testing::Types<Word, std::string>;
TYPED_TEST_SUITE(GrowingKeys, KeyTypes);

TYPED_TEST(GrowingKeys, KeepsEveryValueThroughSplitsMergesAndReloads) {
  const file_tests::Sandbox sandbox;
  // Short leads collide often, and long ones have the longest fingerprints and deepest splits.
  for (const Options& options :
       {Options{.capacity = 20'000}, Options{}, Options{.check_bits = 32}}) {
    const Rows<TypeParam> rows(20'000);
    auto map = in_small_segments<TypeParam>(options);
    for (std::size_t i = 0; i < 10'000; ++i) map.insert(rows.keys[i], rows.values[i]);
    map.save(sandbox.path);
    rows.expect_in(MapView<TypeParam>::open(sandbox.path), 0, 10'000);

    map = GrowingMap<TypeParam>::load(sandbox.path);
    rows.insert_into(map, 10'000, 20'000);
    EXPECT_GT(Access::engine(map).plan().segments, 16);
    rows.expect_in(map, 0, 20'000);

    const Word full = map.memory_bytes();
    EXPECT_EQ(map.erase_batch(std::span(rows.keys).first(19'000)), 19'000);
    rows.expect_in(map, 19'000, 20'000);
    EXPECT_LT(map.memory_bytes(), full / 6);
    for (std::size_t i = 19'000; i < 20'000; ++i) ASSERT_TRUE(map.erase(rows.keys[i]));
    EXPECT_LT(map.memory_bytes(), 2500);
  }
}

TYPED_TEST(GrowingKeys, LoopsBatchesAndThreadsGiveTheSameBytes) {
  const Rows<TypeParam> rows(30'000);
  auto looped = in_small_segments<TypeParam>({});
  for (std::size_t i = 0; i < 30'000; ++i) looped.insert(rows.keys[i], rows.values[i]);
  for (const unsigned threads : {1, 3}) {
    auto batched = in_small_segments<TypeParam>({});
    rows.insert_into(batched, 0, 30'000, threads);
    EXPECT_TRUE(bytes_of(batched) == bytes_of(looped));
    if (threads == 1) continue;

    const auto keys = std::span(rows.keys).first(28'000);
    const std::vector<Word> wider(keys.size(), Word{1} << 50);
    EXPECT_EQ(batched.update_batch(keys.first(3), std::span(wider).first(3)), 3);
    EXPECT_EQ(batched.erase_batch(keys.subspan(3)), keys.size() - 3);
    for (const auto& key : keys.first(3)) looped.update(key, wider[0]);
    for (const auto& key : keys.subspan(3)) looped.erase(key);
    EXPECT_TRUE(bytes_of(batched) == bytes_of(looped));
  }
}

TYPED_TEST(GrowingKeys, ShrinksToAnyCapacityAndGoesOnAsAnIncrementalMap) {
  const file_tests::Sandbox sandbox;
  const Rows<TypeParam> rows(12'000);
  for (const Word ceiling : {Word{0}, Word{9000}}) {
    for (const Word size : {0, 1, 64, 5000}) {
      for (const Word capacity : {size, size + 1, Word{9000}}) {
        SCOPED_TRACE(testing::Message() << ceiling << " " << size << " " << capacity);
        auto map = in_small_segments<TypeParam>({.capacity = ceiling, .value_bits = 40});
        rows.insert_into(map, 0, size);
        IncrementalMap<TypeParam> done = std::move(map).shrink({.capacity = capacity});
        EXPECT_EQ(done.capacity(), capacity);
        rows.expect_in(done, 0, size);
        rows.insert_into(done, size, capacity);
        done.save(sandbox.path);
        done = IncrementalMap<TypeParam>::load(sandbox.path);
        done.reserve(capacity + 3000);
        rows.insert_into(done, capacity, capacity + 3000);
        rows.expect_in(done, 0, capacity + 3000);
        done.save(sandbox.path);
        rows.expect_in(MapView<TypeParam>::open(sandbox.path), 0, capacity + 3000);
      }
    }
  }
}

TEST(Growing, HoldsEveryKeyOfANarrowUniverseExactly) {
  for (const unsigned key_bits : {1, 5, 6, 7, 13}) {
    const Word count = Word{1} << key_bits;
    auto map = in_small_segments<Word>({.key_bits = key_bits});
    EXPECT_EQ(map.capacity(), count);
    for (Word key = 0; key < count; ++key) {
      ASSERT_EQ(map.find(key), std::nullopt);
      map.insert(key, ~key % 7);
    }
    EXPECT_EQ(map.stats().collisions, 0);
    const auto done = std::move(map).shrink({.check_bits = 20});
    Access::engine(done).check_invariants();
    for (Word key = 0; key < count; ++key) ASSERT_EQ(done.find(key), ~key % 7);
  }
}

TEST(Growing, AtItsCeilingRefusesAKeyAndLosesNothing) {
  const Rows<Word> rows(1001);
  GrowingMap<Word> map({.capacity = 1000, .seed = 1});
  rows.insert_into(map, 0, 1000);
  const auto before = bytes_of(map);
  EXPECT_THAT([&] { map.insert(rows.keys[1000], ~Word{0}); },
              fails_with<CapacityError>("its capacity is 1000"));
  EXPECT_THAT([&] { rows.insert_into(map, 1000, 1001); }, fails_with<CapacityError>("room for 0"));
  EXPECT_TRUE(bytes_of(map) == before);
  EXPECT_THAT([] { GrowingMap<Word>({.capacity = Word{1} << 40, .check_bits = 24}); },
              fails_with<ArgumentError>("at most 549755813888"));
}

TEST(Growing, AShrinkThatIsRefusedLeavesTheMap) {
  const Rows<Word> rows(1000);
  GrowingMap<Word> map({.capacity = 4096, .seed = 1});  // leads of 15 bits
  rows.insert_into(map, 0, 1000);
  const auto before = bytes_of(map);
  const auto shrink = [&](const ShrinkOptions& options) {
    return [&map, options] { static_cast<void>(std::move(map).shrink(options)); };
  };
  EXPECT_THAT(shrink({.capacity = 999}), fails_with<ArgumentError>("holds 1000 keys"));
  EXPECT_THAT(shrink({.capacity = 4097}), fails_with<ArgumentError>("ceiling is 4096"));
  EXPECT_THAT(shrink({.check_bits = 6}), fails_with<ArgumentError>("only 5 remain"));
  EXPECT_THAT(shrink({.capacity = 1025, .check_bits = 5}),
              fails_with<ArgumentError>("only 4 remain"));
  EXPECT_TRUE(bytes_of(map) == before);
  rows.expect_in(std::move(map).shrink({.check_bits = 5}), 0, 1000);
}

TEST(Growing, AShrinkLeavesAnEmptyMapThatGrowsAgain) {
  const Rows<Word> rows(5000);
  for (const unsigned value_bits : {0U, 64U}) {
    const Options options{
        .capacity = 1 << 20, .value_bits = value_bits, .check_bits = 4, .seed = 1};
    GrowingMap<Word> map(options);
    const auto shrink = [&] { return std::move(map).shrink(); };
    rows.insert_into(map, 0, 5000);
    const IncrementalMap<Word> first = shrink();
    EXPECT_TRUE(bytes_of(map) == bytes_of(GrowingMap<Word>(options)));
    rows.insert_into(map, 0, 100);
    rows.expect_in(shrink(), 0, 100);
    rows.expect_in(first, 0, 5000);
  }
}

TEST(Growing, AShrunkMapIsNoLargerOnceLoaded) {
  const Rows<Word> rows(3000);
  for (const Word keys : {0, 1, 2, 20, 100, 3000}) {
    for (const Word headroom : {0, 1}) {
      GrowingMap<Word> map({.seed = 1});
      rows.insert_into(map, 0, keys);
      const IncrementalMap<Word> shrunk = std::move(map).shrink({.capacity = keys + headroom});
      const std::vector<std::uint8_t> file = bytes_of(shrunk);
      EXPECT_LE(AnyMap::from_bytes(std::as_bytes(std::span(file))).memory_bytes(),
                shrunk.memory_bytes())
          << keys << " keys, and room for " << headroom;
    }
  }
}

TEST(Growing, RefusalsNameTheWayOut) {
  EXPECT_THAT([] { GrowingMap<Word>({.value_bits = 65}); },
              fails_with<ArgumentError>("from 0 to 64; the stable engine takes more"));
  IncrementalMap<Word> full = GrowingMap<Word>().shrink({.capacity = 1});
  full.insert(1, 1);
  EXPECT_THAT([&] { full.insert(2, 1); }, fails_with<CapacityError>("reserve() can raise it"));
}

/// The share is bounded from below too, or a map that ignored the check bits' cost would pass.
TEST(Growing, KeepsThePromiseOfItsCheckBitsAtTheCeilingAndAfterShrinking) {
  constexpr Word asked = 400'000;
  const auto accepted = [&](const auto& map) {
    Word count = 0;
    for (Word key = 1; key <= asked; ++key) count += map.find(key << 32).has_value();
    return static_cast<double>(count) / asked * 32;
  };
  for (const Word size : {5000, 8192, 11'000}) {
    for (const Word ceiling : {size, 2 * size, Word{0}}) {
      GrowingMap<Word> map({.capacity = ceiling, .check_bits = 5, .seed = size});
      for (Word key = 0; key < size; ++key) map.insert(key, 0);
      EXPECT_LT(accepted(map), 1.03);
      const double shrunk = accepted(std::move(map).shrink());
      EXPECT_LT(shrunk, 1.03) << size << " " << ceiling;
      EXPECT_GT(shrunk, 0.45) << size << " " << ceiling;
    }
  }
}

/// In a young map the keys of one final bucket are spread over many, and all fit. Merging and
/// shrinking bring them together, when only their leads are known.
TEST(Growing, KeysCraftedToCrowdABucketCostOnlySpace) {
  auto map = in_small_segments<Word>({.value_bits = 32});
  const auto mixer = detail::mixer_of(Access::engine(map).plan().shape, 1);
  Rows<Word> crowd(0);
  for (Word key = Word{1} << 40; crowd.keys.size() < 700; ++key) {
    if (mixer.mix(key) >> 58 != 0) continue;
    crowd.keys.push_back(key);
    crowd.values.push_back(key % 1000);
  }
  const Rows<Word> others(40'000);
  others.insert_into(map, 0, 40'000);
  crowd.insert_into(map, 0, 600);
  EXPECT_EQ(map.stats().collisions, 0);
  map.erase_batch(others.keys);
  EXPECT_GT(map.stats().collisions, 300);
  crowd.expect_in(map, 0, 600);

  EXPECT_EQ(map.erase_batch(std::span(crowd.keys).first(100)), 100);
  EXPECT_TRUE(map.update(crowd.keys[599], crowd.values[599] = 5));
  for (std::size_t i = 100; i < 600; i += 2) map.insert(crowd.keys[i], ++crowd.values[i]);
  auto done = std::move(map).shrink({.capacity = 900});
  crowd.insert_into(done, 600, 700);
  Access::engine(done).check_invariants();
  for (std::size_t i = 100; i < 700; ++i) ASSERT_EQ(done.find(crowd.keys[i]), crowd.values[i]);
}

}  // namespace
}  // namespace keyless::growing_tests
