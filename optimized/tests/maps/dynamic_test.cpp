#include "access.hpp"
#include "file/sandbox.hpp"
#include "maps/samples.hpp"

namespace keyless::test {
namespace {

using Dynamic = DynamicMap<std::uint64_t>;

/// Replaces the oldest sample by a new one, for each of the samples [first, end).
void churn(Dynamic& map, std::uint64_t first, std::uint64_t end) {
  const std::uint64_t n = map.capacity();
  for (std::uint64_t i = first; i < end; ++i) {
    ASSERT_TRUE(map.erase(sample_key<std::uint64_t>(i)));
    insert_samples(map, n + i, n + i + 1);
  }
}

TEST(DynamicMap, ChurnAtFullCapacityLeavesNoTrace) {
  constexpr std::uint64_t n = 100'000;
  const Options options{.capacity = n, .value_bits = 32, .seed = 1};
  Dynamic map(options);
  insert_samples(map, 0, n);
  const std::uint64_t bytes = map.memory_bytes();
  churn(map, 0, 10 * n);
  EXPECT_EQ(wrong_samples(map, 10 * n, 11 * n), 0U);
  EXPECT_EQ(map.memory_bytes(), bytes);
  detail::Access::engine(map).check_invariants();

  Dynamic fresh(options);
  insert_samples(fresh, 10 * n, 11 * n);
  EXPECT_EQ(map.stats().collisions, fresh.stats().collisions);
  EXPECT_EQ(map.stats().free_bytes, fresh.stats().free_bytes);
}

TEST(DynamicMap, ASaveInTheMiddleOfChurnChangesNothing) {
  constexpr std::uint64_t n = 20'000;
  const file_tests::Sandbox sandbox;
  Dynamic map({.capacity = n, .value_bits = 11, .seed = 2});
  insert_samples(map, 0, n);
  churn(map, 0, n);
  map.save(sandbox.directory / "middle");
  Dynamic loaded = Dynamic::load(sandbox.directory / "middle");
  churn(map, n, 2 * n);
  churn(loaded, n, 2 * n);
  map.save(sandbox.directory / "straight");
  loaded.save(sandbox.directory / "resumed");
  EXPECT_EQ(file_tests::read_file(sandbox.directory / "straight"),
            file_tests::read_file(sandbox.directory / "resumed"));
}

TEST(DynamicMap, ErasingEveryKeyEmptiesIt) {
  DynamicMap<std::string> map({.capacity = 5000, .value_bits = 64, .seed = 3});
  insert_samples(map, 0, 5000);
  ASSERT_GT(map.stats().collisions, 20U);
  for (std::uint64_t i = 0; i < 5000; ++i) {
    ASSERT_TRUE(map.erase(sample_key<std::string>(i)));
    if (i % 500 == 0) {
      ASSERT_EQ(wrong_samples(map, i + 1, 5000), 0U);
    }
  }
  EXPECT_EQ(map.size(), 0U);
  EXPECT_EQ(map.stats().collisions, 0U);
  EXPECT_FALSE(map.erase(sample_key<std::string>(0)));
}

TEST(DynamicMap, EraseAfterARepeatLeavesTheRepeatsSlotInUse) {
  Dynamic map({.capacity = 3, .value_bits = 8, .seed = 4});
  map.insert(7, 1);
  map.insert(7, 2);
  map.insert(7, 3);
  EXPECT_EQ(map.size(), 2U);
  EXPECT_TRUE(map.erase(7));
  EXPECT_EQ(map.size(), 1U);
  EXPECT_EQ(map.find(7), 1U);  // as documented: that slot cannot be told from another key's
  map.insert(7, 4);
  EXPECT_EQ(map.get(7), 4U);
}

TEST(DynamicMap, RefusesToEraseAKeyThatIsTooWide) {
  Dynamic map({.capacity = 3, .value_bits = 8, .key_bits = 8});
  map.insert(0, 1);
  EXPECT_THAT([&] { map.erase(256); }, fails_with<ArgumentError>("key_bits"));
  EXPECT_EQ(map.size(), 1U);
}

}  // namespace
}  // namespace keyless::test
