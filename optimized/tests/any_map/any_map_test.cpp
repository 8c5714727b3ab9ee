// AnyMap, on every engine: the forms of its batches, and what it refuses.
#include <gmock/gmock.h>

#include <numeric>

#include "file/sandbox.hpp"
#include "maps/samples.hpp"

namespace keyless::any_map_tests {
namespace {

using test::fails_with;
using testing::Each;
using testing::ElementsAre;

// What could only be misread does not compile.
static_assert(!std::constructible_from<Keys, std::vector<__uint128_t>>);
static_assert(!std::constructible_from<Keys, const char (&)[6], const char (&)[5]>);
static_assert(!std::constructible_from<Answers, bool&>);
static_assert(!std::constructible_from<Answers, const std::vector<int>&>);

class EveryEngine : public testing::TestWithParam<EngineKind> {
 protected:
  static AnyMap make(KeyKind keys, Options options = {}) {
    options.capacity = 50'000;
    options.value_bits = options.value_bits == 0 ? 20 : options.value_bits;
    options.seed = 1;
    return AnyMap({GetParam(), keys}, options);
  }
};

INSTANTIATE_TEST_SUITE_P(AnyMap, EveryEngine,
                         testing::ValuesIn(all_engines().begin(), all_engines().end()),
                         [](const auto& test) { return std::string(name_of(test.param)); });

TEST_P(EveryEngine, BatchesDoWhatSingleCallsDo) {
  std::vector<std::uint32_t> keys(40'000);
  std::iota(keys.begin(), keys.end(), 0);
  const auto present = std::span(keys).first(20'000);
  AnyMap batched = make(KeyKind::integer, {.check_bits = 3});
  AnyMap looped = make(KeyKind::integer, {.check_bits = 3});
  batched.insert(present, present, 2);
  for (const auto key : present) looped.insert(key, key);

  std::vector<std::int32_t> got(keys.size());
  std::vector<std::uint8_t> found(keys.size());
  const auto expect_as_in_loop = [&](std::size_t count, const auto& single) {
    EXPECT_EQ(count, std::ranges::count(found, 1));
    EXPECT_LT(count, 25'000);
    for (const auto key : keys) ASSERT_EQ(single(key), found[key]) << key;
    EXPECT_TRUE(batched.to_bytes() == looped.to_bytes());
  };
  expect_as_in_loop(batched.find(keys, got, found, 3), [&](std::uint32_t key) {
    std::int32_t value = -1;
    const std::size_t count = looped.find(key, value);
    return value == got[key] && (key >= present.size() || value == std::int64_t{key}) ? count : 2;
  });
  std::ranges::fill(got, -1);
  batched.get(keys, got, 2);
  EXPECT_TRUE(std::ranges::equal(std::span(got).first(present.size()), present));

  const std::vector<std::uint32_t> values(keys.rbegin(), keys.rend());
  expect_as_in_loop(batched.update(keys, values, found),
                    [&](std::uint32_t key) { return looped.update(key, values[key]); });
  if (!batched.erases()) {
    EXPECT_THAT([&] { batched.erase(present.first(0)); },
                fails_with<ArgumentError>("cannot erase"));
    return;
  }
  expect_as_in_loop(batched.erase(keys, found),
                    [&](std::uint32_t key) { return looped.erase(key); });
}

TEST_P(EveryEngine, TakesStringsInEveryForm) {
  AnyMap map = make(KeyKind::string, {.check_bits = 16});
  map.insert(Keys("..applepear", std::array<std::int32_t, 4>{2, 7, 7, 11}), std::array{1, 2, 3});
  std::array<std::uint64_t, 3> out{};
  map.get(std::vector<std::string>{"pear", "", "apple"}, out);
  EXPECT_THAT(out, ElementsAre(3, 2, 1));
  EXPECT_EQ(map.find(std::array<std::string_view, 3>{"apple", "fig", ""}, out), 2);
  EXPECT_THAT(out, ElementsAre(1, 0, 2));
  map.get(std::string("pear"), out[0]);
  EXPECT_EQ(out[0], 3);
  map.insert(Keys("", std::vector<std::uint64_t>{}), std::vector<int>{});

  for (const auto& offsets : {std::array<long, 3>{0, 3, 2}, {0, 1, 5}, {-1, 1, 2}}) {
    EXPECT_THAT(
        [&] {
          map.insert(Keys("abcd", offsets), std::array{1, 2});
        },
        fails_with<ArgumentError>("offset"));
  }
  EXPECT_THAT([&] { map.insert(7, 1); }, fails_with<ArgumentError>("string keys, not int"));
  EXPECT_EQ(map.size(), 3);
}

TEST_P(EveryEngine, RefusesABadBatchBeforeItChangesAnything) {
  AnyMap map = make(KeyKind::integer, {.key_bits = 16});
  map.insert(5, 1);
  const auto before = map.to_bytes();
  std::vector<std::int64_t> keys(10'000);
  std::iota(keys.begin(), keys.end(), 0);
  std::vector<std::int64_t> values = keys;
  const auto expect_refused = [&](const char* why) {
    EXPECT_THAT([&] { map.check(keys, values); }, fails_with<ArgumentError>(why));
    EXPECT_THAT([&] { map.insert(keys, values); }, fails_with<ArgumentError>(why));
    EXPECT_THAT([&] { map.update(keys, values); }, fails_with<ArgumentError>(why));
    keys.back() = values.back() = 0;
  };
  keys.back() = -1;
  expect_refused("key -1 is negative");
  keys.back() = 1 << 16;
  expect_refused("key_bits is 16");
  values.back() = -1;
  expect_refused("value -1 is negative");
  values.back() = 1 << 20;
  expect_refused("value_bits is 20");
  std::array<std::uint8_t, 2> found{};
  EXPECT_THAT([&] { map.update(keys, values, found); }, fails_with<ArgumentError>("2 places"));
  values.pop_back();
  expect_refused("10000 keys, but 9999 values");
  const std::vector<int> many(50'000);
  EXPECT_THAT([&] { map.insert(many, many); }, fails_with<CapacityError>("room for 49999"));
  EXPECT_TRUE(map.to_bytes() == before);
}

TEST_P(EveryEngine, FindsNoKeyThatItCouldNotHold) {
  AnyMap narrow = make(KeyKind::integer, {.key_bits = 16});
  AnyMap wide = make(KeyKind::integer);
  narrow.insert(5, 9);
  wide.insert(~std::uint64_t{0}, 9);
  std::array<int, 2> out{};
  EXPECT_EQ(narrow.find(std::array{5 + (1 << 16), 5}, out), 1);
  EXPECT_THAT(out, ElementsAre(0, 9));
  std::array<std::uint64_t, 2> in_place{6, 6 + (1 << 16)};
  narrow.insert(6, 1 << 19);
  EXPECT_EQ(narrow.find(in_place, in_place), 1);
  EXPECT_THAT(in_place, ElementsAre(1 << 19, 0));
  EXPECT_EQ(wide.find(std::int64_t{-1}, out[0]), 0);
  EXPECT_EQ(wide.find(std::int8_t{-1}, out[0]), 0);
}

TEST_P(EveryEngine, AnOpenedFileAnswersAndCopiesButDoesNotChange) {
  const file_tests::Sandbox sandbox;
  AnyMap map = make(KeyKind::string);
  map.insert("a", 1);
  map.set_metadata("read as tabs");
  EXPECT_THROW(map.set_metadata(std::string(65'537, ' ')), ArgumentError);
  std::uint64_t written = 0;
  map.save(sandbox.path, [&](std::uint64_t bytes) { written += bytes; });
  EXPECT_EQ(written, std::filesystem::file_size(sandbox.path));
  EXPECT_THROW(AnyMap::check_can_save(sandbox.path / "below"), IoError);

  AnyMap view = AnyMap::open(sandbox.path);
  EXPECT_TRUE(view.read_only());
  EXPECT_EQ(view.metadata(), "read as tabs");
  EXPECT_EQ(view.kind().engine, GetParam());
  EXPECT_THAT([&] { view.insert("b", 1); }, fails_with<ArgumentError>("read-only"));
  EXPECT_THAT([&] { view.shrink(); }, fails_with<ArgumentError>("read-only"));
  std::vector<std::byte> bytes = view.to_bytes();
  EXPECT_TRUE(bytes == map.to_bytes());
  bytes.insert(bytes.begin(), std::byte{});
  int value = 0;
  AnyMap::from_bytes(std::span(bytes).subspan(1)).get("a", value);
  EXPECT_EQ(value, 1);
}

TEST_P(EveryEngine, StaysWithinItsPlanAndKnowsHowManyAbsentKeysItAccepts) {
  std::vector<std::uint64_t> keys(250'000);
  std::iota(keys.begin(), keys.end(), 0);
  const auto present = std::span(keys).first(50'000);
  AnyMap map = make(KeyKind::integer);
  map.insert(present, present);
  const AnyMap::Plan plan = AnyMap::plan(map.kind(), map.options());
  EXPECT_LE(8 * map.memory_bytes(), plan.budget_bits);
  EXPECT_GT(8 * map.memory_bytes(), plan.budget_bits / 3);

  std::vector<std::uint64_t> out(200'000);
  const auto accepted = static_cast<double>(map.find(std::span(keys).last(out.size()), out));
  EXPECT_NEAR(accepted / 200'000 / map.false_positive_rate(), 1, 0.15);
}

TEST(AnyMap, OnlySomeEnginesShrinkReserveOrWiden) {
  AnyMap stable({EngineKind::stable}, {.capacity = 10, .value_bits = 8});
  EXPECT_EQ(stable.reserve_limit(), 10);
  EXPECT_THAT([&] { stable.reserve(11); }, fails_with<ArgumentError>("at most 10"));
  EXPECT_THAT([&] { stable.shrink(); }, fails_with<ArgumentError>("cannot shrink"));
  EXPECT_THAT([&] { stable.widen(ValueKind::float64); }, fails_with<ArgumentError>("cannot widen"));
  EXPECT_EQ(stable.kind().values, ValueKind::unsigned_integer);
  EXPECT_THAT([] { AnyMap({EngineKind{9}}); }, fails_with<ArgumentError>("engine is 9"));

  AnyMap map;
  map.insert("a", 3);
  map.reserve(1000);
  EXPECT_THAT([&] { map.shrink({.value_bits = 1}); }, fails_with<ArgumentError>("from 2 to 64"));
  map.shrink({.value_bits = 9});
  EXPECT_EQ(map.update("a", 511), 1);
  EXPECT_EQ(map.kind().engine, EngineKind::incremental);
  EXPECT_FALSE(map.widens());
  EXPECT_THROW(map.insert("b", 1), CapacityError);
}

TEST(AnyMap, PassesWideValuesAsBytes) {
  AnyMap map({EngineKind::stable, KeyKind::integer},
             {.capacity = 10, .value_bits = 100, .check_bits = 20});
  std::vector<std::byte> values(26, std::byte{7});
  map.insert(std::array{1, 2}, values);
  values[0] = std::byte{9};
  EXPECT_EQ(map.update(std::array{2, 3}, values), 1);
  std::vector<std::byte> out(26, std::byte{1});
  EXPECT_EQ(map.find(std::array{3, 2}, out), 1);
  EXPECT_THAT(std::span(out).first(13), Each(std::byte{0}));
  EXPECT_TRUE(std::ranges::equal(std::span(out).last(13), std::span(values).first(13)));
  EXPECT_THAT([&] { map.insert(4, 1); }, fails_with<ArgumentError>("spans of bytes"));
}

}  // namespace
}  // namespace keyless::any_map_tests
