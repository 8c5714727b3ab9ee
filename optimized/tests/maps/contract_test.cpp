// What every map promises, over all three maps and both key types.
#include <numeric>

#include "access.hpp"
#include "catalog.hpp"
#include "file/sandbox.hpp"
#include "file/save.hpp"
#include "maps/samples.hpp"

namespace keyless::test {
namespace {

using AllMaps = testing::Types<IncrementalMap<std::uint64_t>, IncrementalMap<std::string>,
                               StableMap<std::uint64_t>, StableMap<std::string>,
                               DynamicMap<std::uint64_t>, DynamicMap<std::string>>;

template <class Map>
class Contract : public testing::Test {
 protected:
  static auto key(std::uint64_t i) { return sample_key<typename Map::key_type>(i); }

  static Map filled(const Options& options, std::uint64_t keys) {
    Map map(options);
    insert_samples(map, 0, keys);
    return map;
  }

  static std::vector<std::uint8_t> bytes_of(const Map& map, detail::Bytes attachment = {}) {
    const auto& engine = detail::Access::engine(map);
    return detail::save_bytes(
        {engine.plan(), engine.seed(), engine.size()},
        [&](detail::SectionWriter& out) { engine.save(out); }, attachment);
  }
};
TYPED_TEST_SUITE(Contract, AllMaps, );

TYPED_TEST(Contract, HoldsEveryValueWidth) {
  for (unsigned v = 1; v <= 64; ++v) {
    const auto map = this->filled({.capacity = 3000, .value_bits = v, .seed = v}, 3000);
    EXPECT_EQ(map.size(), 3000U);
    EXPECT_EQ(wrong_samples(map, 0, 3000), 0U) << "v = " << v;
    detail::Access::engine(map).check_invariants();
    for (std::uint64_t absent = 3000; absent < 3200; ++absent) {
      ASSERT_LE(map.get(this->key(absent)), detail::field_mask<std::uint64_t>(v));
    }
  }
}

TYPED_TEST(Contract, PrefetchTakesAnyKeyAndChangesNothing) {
  for (const std::uint64_t keys : {0, 1, 3000}) {
    const auto map = this->filled({.capacity = keys, .value_bits = 9, .seed = 1}, keys);
    const auto before = this->bytes_of(map);
    for (std::uint64_t i = 0; i < keys + 100; ++i) map.prefetch(this->key(i));
    EXPECT_EQ(this->bytes_of(map), before);
  }
}

TYPED_TEST(Contract, FillsEverySmallCapacityAndThenRefuses) {
  for (std::uint64_t n = 0; n <= 200; ++n) {
    auto map = this->filled({.capacity = n, .value_bits = 13, .seed = n}, n);
    const auto before = this->bytes_of(map);
    EXPECT_THAT([&] { map.insert(this->key(n), 0); }, fails_with<CapacityError>("full"));
    EXPECT_EQ(this->bytes_of(map), before);
    EXPECT_EQ(wrong_samples(map, 0, n), 0U) << "n = " << n;
  }
}

TYPED_TEST(Contract, AnEmptyMapKnowsThatKeysAreAbsent) {
  TypeParam map({.capacity = 100, .value_bits = 8});
  EXPECT_EQ(map.size(), 0U);
  EXPECT_EQ(map.capacity(), 100U);
  EXPECT_EQ(map.find(this->key(0)), std::nullopt);
  EXPECT_FALSE(map.update(this->key(0), 1));
  EXPECT_LT(map.get(this->key(0)), 256U);
}

TYPED_TEST(Contract, TheLastInsertWinsAndRepeatsCostAtMostOneSlot) {
  TypeParam map({.capacity = 10'001, .value_bits = 20, .seed = 3});
  for (std::uint64_t pass = 0; pass < 4; ++pass) {
    for (std::uint64_t i = 0; i < 5000; ++i) map.insert(this->key(i), pass);
  }
  insert_samples(map, 0, 5000);
  EXPECT_LE(map.size(), 10'000U);
  EXPECT_EQ(wrong_samples(map, 0, 5000), 0U);
}

TYPED_TEST(Contract, UpdateChangesOneValueAndCostsNothing) {
  auto map = this->filled({.capacity = 20'000, .value_bits = 17, .seed = 4}, 20'000);
  const std::uint64_t bytes = map.memory_bytes();
  for (std::uint64_t i = 0; i < 10'000; ++i) ASSERT_TRUE(map.update(this->key(i), i));
  for (std::uint64_t i = 0; i < 10'000; ++i) ASSERT_EQ(map.get(this->key(i)), i);
  EXPECT_EQ(wrong_samples(map, 10'000, 20'000), 0U);
  EXPECT_EQ(map.memory_bytes(), bytes);
  EXPECT_EQ(map.size(), 20'000U);
}

TYPED_TEST(Contract, BatchesMatchTheLoop) {
  constexpr std::uint64_t n = 40'000;
  const Options options{.capacity = n, .value_bits = 27, .seed = 5};
  std::vector<typename TypeParam::key_type> keys;
  std::vector<std::uint64_t> values;
  for (std::uint64_t i = 0; i < n; ++i) {
    keys.push_back(this->key(i));
    values.push_back(sample_value(i, 27));
  }
  TypeParam map(options);
  map.insert_batch(keys, values, 2);
  EXPECT_EQ(this->bytes_of(map), this->bytes_of(this->filled(options, n)));

  for (std::uint64_t i = n; i < n + 1000; ++i) {
    keys.push_back(this->key(i));
    values.push_back(map.get(keys.back()));
  }
  std::vector<std::uint64_t> out(keys.size());
  map.get_batch(keys, out);
  EXPECT_EQ(out, values);
}

TYPED_TEST(Contract, ARefusedCallChangesNothing) {
  auto map = this->filled({.capacity = 10, .value_bits = 8, .seed = 6}, 8);
  const auto before = this->bytes_of(map);
  const std::vector two{this->key(8), this->key(9)};
  const std::vector three{this->key(8), this->key(9), this->key(10)};
  using Values = std::vector<std::uint64_t>;
  Values one_out(1);
  EXPECT_THAT([&] { map.insert(two[0], 256); }, fails_with<ArgumentError>("256 is too wide"));
  EXPECT_THAT([&] { map.update(this->key(0), 256); }, fails_with<ArgumentError>("too wide"));
  EXPECT_THAT([&] { map.insert_batch(two, Values({1, 256})); }, fails_with<ArgumentError>("wide"));
  EXPECT_THAT([&] { map.insert_batch(two, Values(1)); }, fails_with<ArgumentError>("2 keys"));
  EXPECT_THAT([&] { map.insert_batch(two, Values(2), 0); }, fails_with<ArgumentError>("threads"));
  EXPECT_THAT([&] { map.insert_batch(three, Values(3)); }, fails_with<CapacityError>("room for 2"));
  EXPECT_THAT([&] { map.get_batch(two, one_out); }, fails_with<ArgumentError>("2 keys"));
  EXPECT_EQ(this->bytes_of(map), before);
}

TYPED_TEST(Contract, NamesTheImpossibleOption) {
  const std::pair<Options, const char*> cases[] = {{{10, 0}, "value_bits"},
                                                   {{10, 5000}, "value_bits"},
                                                   {{10, 8, 0}, "key_bits"},
                                                   {{10, 8, 65}, "key_bits"},
                                                   {{10, 8, 3}, "key_bits"},
                                                   {{10, 8, 64, 33}, "check_bits"},
                                                   {{(1ULL << 40) + 1, 8}, "capacity"}};
  for (const auto& bad : cases) {
    EXPECT_THAT([&] { TypeParam map(bad.first); }, fails_with<ArgumentError>(bad.second));
  }
}

TYPED_TEST(Contract, GoesOnAfterASaveAsIfNothingHappened) {
  const file_tests::Sandbox sandbox;
  const Options options{.capacity = 30'000, .value_bits = 33, .seed = 7};
  this->filled(options, 29'000).save(sandbox.path);
  EXPECT_EQ(wrong_samples(MapView<typename TypeParam::key_type>::open(sandbox.path), 0, 29'000),
            0U);
  TypeParam map = TypeParam::load(sandbox.path);
  insert_samples(map, 29'000, 30'000);
  EXPECT_EQ(this->bytes_of(map), this->bytes_of(this->filled(options, 30'000)));
}

TYPED_TEST(Contract, KeepsTheCommandLinesLabelsThroughLoadAndSave) {
  const file_tests::Sandbox sandbox;
  const auto map = this->filled({.capacity = 10, .value_bits = 8, .seed = 1}, 5);
  const std::vector<std::uint8_t> labels(3000, 'x');
  file_tests::write_file(sandbox.path, this->bytes_of(map, labels));
  const TypeParam loaded = TypeParam::load(sandbox.path);
  EXPECT_EQ(loaded.memory_bytes(), map.memory_bytes() + labels.size());
  EXPECT_EQ(loaded.stats().bookkeeping_bytes, map.stats().bookkeeping_bytes + labels.size());
  loaded.save(sandbox.path);
  EXPECT_EQ(file_tests::read_file(sandbox.path), this->bytes_of(map, labels));
}

TYPED_TEST(Contract, PicksARandomSeedAndReportsIt) {
  const auto map = this->filled({.capacity = 500, .value_bits = 9, .check_bits = 3}, 500);
  EXPECT_NE(map.options().seed, TypeParam({.capacity = 500, .value_bits = 9}).options().seed);
  EXPECT_EQ(this->bytes_of(map), this->bytes_of(this->filled(map.options(), 500)));
}

// At this size, the margins for bad luck are too small to hide a part that the budget leaves out.
TYPED_TEST(Contract, FillsWithinItsBudget) {
  const auto map = this->filled({.capacity = 200'000, .value_bits = 16, .seed = 2}, 200'000);
  EXPECT_LE(8 * map.memory_bytes(), budget_bits(detail::Access::engine(map).plan()));
}

TYPED_TEST(Contract, StatsSplitAllTheMemory) {
  const auto map = this->filled({.capacity = 100'000, .value_bits = 16, .seed = 8}, 100'000);
  const Stats stats = map.stats();
  const std::array parts{stats.value_bytes,     stats.fingerprint_bytes, stats.reduction_bytes,
                         stats.collision_bytes, stats.offset_bytes,      stats.bookkeeping_bytes,
                         stats.free_bytes};
  EXPECT_EQ(std::accumulate(parts.begin(), parts.end(), std::uint64_t{0}), map.memory_bytes());
  EXPECT_THAT(parts, testing::Each(testing::Le(stats.value_bytes)));
  EXPECT_EQ(stats.value_bytes, 200'000U);
  EXPECT_EQ(stats.round, stats.rounds);
  EXPECT_GT(stats.collisions, 0U);
  EXPECT_GE(stats.collision_bytes, 6 * stats.collisions);
}

TYPED_TEST(Contract, CheckBitsBoundTheShareOfAbsentKeysThatAreFound) {
  constexpr std::uint64_t n = 50'000;
  constexpr std::uint64_t probes = 400'000;
  for (const unsigned c : {1U, 4U, 8U, 32U}) {
    const auto map = this->filled({.capacity = n, .value_bits = 8, .check_bits = c, .seed = c}, n);
    EXPECT_EQ(wrong_samples(map, 0, n), 0U);
    double found = 0;
    for (std::uint64_t i = n; i < n + probes; ++i) found += map.find(this->key(i)) ? 1 : 0;
    const double allowed = std::ldexp(probes, -static_cast<int>(c));
    EXPECT_LE(found, allowed + 3 * std::sqrt(allowed)) << "c = " << c;
    // Far fewer would mean wasted bits. One round needs t >= 4 or so for its own sake.
    if (c == 8) {
      EXPECT_GE(found, allowed / 4);
    }
  }
}

TYPED_TEST(Contract, TakesAwkwardKeys) {
  using Key = typename TypeParam::key_type;
  std::vector<std::vector<Key>> key_sets;
  if constexpr (std::is_same_v<Key, std::string>) {
    auto& nuls = key_sets.emplace_back();
    for (std::size_t length = 0; length < 600; ++length) nuls.emplace_back(length, '\0');
    key_sets.push_back({"", "a", std::string("a\0", 2), std::string("a\0b", 3), "A", "\xff",
                        std::string(1'000'000, 'x')});
  } else {
    for (const std::uint64_t stride :
         {1ULL, 1ULL << 16, 1ULL << 32, (1ULL << 32) + 1, 1ULL << 48}) {
      auto& keys = key_sets.emplace_back();
      for (std::uint64_t i = 0; i < 60'000; ++i) keys.push_back(i * stride);
    }
    key_sets.push_back({0, ~0ULL, 1ULL << 63});
  }
  for (const std::vector<Key>& keys : key_sets) {
    const Options options{.capacity = keys.size(), .value_bits = 16, .seed = 0};
    TypeParam map(options);
    for (std::size_t i = 0; i < keys.size(); ++i) map.insert(keys[i], i);
    for (std::size_t i = 0; i < keys.size(); ++i) ASSERT_EQ(map.get(keys[i]), i);
    // A pattern in the keys must not show as collisions that random keys do not have.
    const std::uint64_t usual = this->filled(options, keys.size()).stats().collisions;
    EXPECT_LE(map.stats().collisions, usual + usual / 4 + 20);
  }
}

TYPED_TEST(Contract, HoldsTheWholeOfANarrowUniverse) {
  if constexpr (std::is_same_v<typename TypeParam::key_type, std::string>) {
    EXPECT_THAT([] { TypeParam map({10, 8, 32}); }, fails_with<ArgumentError>("integer keys"));
  } else {
    for (unsigned bits = 1; bits <= 15; ++bits) {
      const std::uint64_t n = std::uint64_t{1} << bits;
      TypeParam map({.capacity = n, .value_bits = 15, .key_bits = bits, .seed = bits});
      EXPECT_THAT([&] { map.insert(n, 0); }, fails_with<ArgumentError>("key_bits"));
      EXPECT_THAT([&] { map.insert_batch(std::array{n}, std::array{n - 1}); },
                  fails_with<ArgumentError>("key_bits"));
      for (std::uint64_t i = 0; i < n; ++i) map.insert(i, n - 1 - i);
      for (std::uint64_t i = 0; i < n; ++i) ASSERT_EQ(map.get(i), n - 1 - i);
      EXPECT_THAT([&] { map.update(n, 0); }, fails_with<ArgumentError>("key_bits"));
      EXPECT_EQ(map.find(n), std::nullopt);
    }
  }
}

}  // namespace
}  // namespace keyless::test
