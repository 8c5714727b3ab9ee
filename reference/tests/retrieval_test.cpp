// The reference's Algorithm 1, with each of its families of reducing functions.
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "reference/dynamic_retrieval.hpp"
#include "reference/tape_search.hpp"
#include "reference/truncation.hpp"

namespace keyless::reference {
namespace {

using Word = std::uint64_t;
using OnTape = IncrementalRetrieval<Word, TapeSearch>;
using Truncating = IncrementalRetrieval<Word, Truncation>;

Hash whole_key(Word key) { return {0, key}; }
Hash low_byte(Word key) { return {0, key << 56}; }

// Function i divides by i + 1, so a test can work out the search by hand.
Tape dividing_tape(Word length) {
  return {[](std::size_t, Word i, Word cell, Word universe) { return cell / (i + 1) % universe; },
          [length](std::size_t, Word) { return length; }};
}

// Inserts and updates random keys, and checks every answer after every step.
template <class Map>
void expect_exact(Map& map, Word seed, Word count) {
  std::mt19937_64 random(seed);
  std::vector<std::pair<Word, Word>> truth;
  while (truth.size() < count) {
    truth.emplace_back(random(), random());
    map.insert(truth.back().first, truth.back().second);
    auto& changed = truth[random() % truth.size()];
    changed.second = random();
    ASSERT_TRUE(map.update(changed.first, changed.second));
    for (const auto& [key, value] : truth) ASSERT_EQ(map.find(key), value);
  }
}

TEST(Retrieval, BothFamiliesAnswerExactlyThroughReductionsAndCollisions) {
  const Schedule schedule = {{24, 5}, {12, 3}, {8, 2}, {4, 1}};
  std::size_t collisions = 0;
  for (Word seed = 0; seed < 30; ++seed) {
    const auto in_buckets = [](Word key) { return Hash{key % 4, key / 4 % (12 << 5)}; };
    OnTape tape(schedule, in_buckets, {universes_of(schedule, 12), seeded_tape(seed, 8), 4});
    Truncating truncating(schedule, whole_key, {schedule, 4});
    expect_exact(tape, seed, 48);
    expect_exact(truncating, seed, 48);
    EXPECT_EQ(tape.round(), 3U);
    EXPECT_EQ(truncating.round(), 3U);
    collisions += std::min(tape.collision_set().size(), truncating.collision_set().size());
  }
  EXPECT_GT(collisions, 30U);
}

TEST(Retrieval, ReducesOnlyWhenAKeyNeedsASlot) {
  const Schedule schedule = {{2, 4}, {0, 3}, {1, 2}};
  Truncating map(schedule, low_byte, {schedule, 0});
  EXPECT_EQ(map.insert(0x10, 1), Outcome::stored);
  EXPECT_EQ(map.insert(0x10, 2), Outcome::collided);
  EXPECT_EQ(map.insert(0x10, 3), Outcome::overwritten);
  EXPECT_EQ(map.round(), 0U);
  EXPECT_EQ(map.insert(0x80, 4, Placement::forced), Outcome::forced);
  EXPECT_EQ(map.round(), 2U);
  EXPECT_EQ(map.size(), 3U);
  EXPECT_EQ(map.find(0x10), 3U);
  EXPECT_EQ(map.find(0x80), 4U);
  EXPECT_EQ(map.find(0x11), 1U);  // absent, but its fingerprint is stored
  EXPECT_EQ(map.find(0x81), std::nullopt);
  EXPECT_FALSE(map.update(0x81, 5));
  EXPECT_THROW(map.reduce(), std::logic_error);
}

TEST(TapeSearch, TakesTheFirstPerfectFunctionAndCountsSpaceAsThePaperDoes) {
  const Schedule schedule = {{until_reduced, 3}, {1, 1}};
  OnTape map(schedule,
             [](Word key) {
               return Hash{0, key % 16};
             },
             {universes_of(schedule, 2), dividing_tape(9)}, {.value_bits = 8, .key_bits = 20});
  for (const Word key : {0, 8, 16}) map.insert(key, key);
  const Reduction h = map.reduce();  // modulo 4, 8/1 and 8/2 are 0, but 8/3 is 2
  EXPECT_EQ(map.functions().index(1, 0), 2U);
  EXPECT_EQ(h, (Reduction{{{0, 0}, {0, 0}}, {{0, 8}, {0, 2}}}));
  EXPECT_NEAR(map.space_after_round().at(0).total(), 24 + std::log2(120) + 20, 1e-9);
  EXPECT_NEAR(map.space().total(), 24 + std::log2(6) + 3 + 20, 1e-9);
}

TEST(TapeSearch, ABucketWithNoPerfectFunctionKeepsItsFingerprints) {
  const Schedule schedule = {{3, 3}, {1, 1}};
  OnTape map(schedule,
             [](Word key) {
               return Hash{key / 16, key % 16};
             },
             {universes_of(schedule, 2), dividing_tape(2), 3});
  for (const Word key : {0, 8, 16 + 7}) map.insert(key, key);
  map.reduce();
  EXPECT_EQ(map.functions().index(1, 0), std::nullopt);
  EXPECT_EQ(map.functions().index(1, 2), 0U);
  EXPECT_EQ(map.fingerprint(8), (Fingerprint{0, 8}));
  EXPECT_EQ(map.fingerprint(16 + 7), (Fingerprint{1, 3}));
  EXPECT_EQ(map.find(8), 8U);
  EXPECT_EQ(map.functions().universe(), 16 + 4 + 4);
  EXPECT_EQ(map.functions().bits(), 3 + 1 + 1);
}

TEST(TapeSearch, TriesAsManyFunctionsAsTheBirthdayBoundSays) {
  std::vector<Fingerprint> stored;
  double perfect = 1;
  for (Word i = 0; i < 16; ++i) {
    stored.push_back({0, i});
    perfect *= 1 - static_cast<double>(i) / 64;
  }
  double tries = 0;
  for (Word seed = 0; seed < 2000; ++seed) {
    TapeSearch family({1024, 64}, seeded_tape(seed));
    family.choose_next(stored);
    tries += static_cast<double>(family.index(1, 0).value_or(0) + 1);
  }
  EXPECT_NEAR(tries / 2000 * perfect, 1, 0.1);
}

TEST(Families, RefuseUniversesThatTheyCannotHold) {
  EXPECT_THROW(universes_of({{1, 60}}, 16), std::invalid_argument);
  EXPECT_THROW(TapeSearch({8, 0}, seeded_tape(1)), std::invalid_argument);
  EXPECT_THROW((void)TapeSearch({8}, seeded_tape(1)).fingerprint({0, 8}), std::out_of_range);
  EXPECT_THROW(Truncation({{1, 58}}, 6), std::invalid_argument);
}

TEST(Truncation, MatchesThePictureInItsHeader) {
  const Schedule schedule = {{4, 6}, {1, 3}};
  Truncating map(schedule, [](Word key) { return Hash{0, key << 58}; }, {schedule, 0});
  for (const Word key : {0b010'011, 0b010'100, 0b010'101, 0b110'001}) map.insert(key, key);
  map.reduce();
  EXPECT_EQ(map.fingerprint(0b010'000), (Fingerprint{0, 0b010, 0}));
  EXPECT_EQ(map.fingerprint(0b010'110), (Fingerprint{0, 0b010, 1}));
  EXPECT_EQ(map.fingerprint(0b010'111), (Fingerprint{0, 0b010, 2}));
  EXPECT_NEAR(map.space().functions, 1 + 3 + std::log2(6), 1e-9);
  EXPECT_NEAR(map.space().fingerprints, std::log2(28), 1e-9);
  EXPECT_EQ(map.insert(0b010'000, 0), Outcome::collided);
}

TEST(Truncation, KnowsWhereNeighboursDifferThoughItKeepsNoHash) {
  const Schedule schedule = {{60, 9}, {20, 5}, {10, 2}, {10, 0}};
  Truncating map(schedule, whole_key, {schedule, 0});
  std::mt19937_64 random(1);
  for (int i = 0; i < 100; ++i) {
    const Word key = random();
    map.insert(key, key);
    for (auto at = map.table().begin(); std::next(at) != map.table().end(); ++at) {
      const auto after = std::next(at);
      ASSERT_EQ(map.functions().split(at->first, after->first),
                std::countl_zero(at->second ^ after->second));
    }
  }
}

TEST(DynamicRetrieval, PassesAFreedFingerprintToTheLeastKeyThatWasNotForced) {
  const Schedule schedule = {{4, 4}};
  DynamicRetrieval<Word, Truncation> map(schedule, low_byte, {schedule, 0});
  for (const Word key : {0x15, 0x13, 0x12}) map.insert(key, key);
  map.insert(0x11, 0x11, Placement::forced);
  EXPECT_TRUE(map.erase(0x15));
  EXPECT_EQ(map.table().begin()->second, 0x12U);
  EXPECT_TRUE(map.erase(0x13));
  EXPECT_TRUE(map.erase(0x12));
  EXPECT_TRUE(map.table().empty());
  EXPECT_FALSE(map.erase(0x12));
  EXPECT_EQ(map.find(0x11), 0x11U);
}

TEST(DynamicRetrieval, StaysExactUnderChurn) {
  const Schedule schedule = {{32, 1}};
  DynamicRetrieval<Word, Truncation> map(schedule, whole_key, {schedule, 4});
  std::mt19937_64 random(2);
  std::vector<Word> keys(32);
  for (Word& key : keys) key = random();
  for (const Word key : keys) map.insert(key, ~key);
  for (int step = 0; step < 3000; ++step) {
    Word& replaced = keys[random() % keys.size()];
    ASSERT_TRUE(map.erase(replaced));
    replaced = random();
    map.insert(replaced, ~replaced);
    ASSERT_EQ(map.size(), keys.size());
    for (const Word key : keys) ASSERT_EQ(map.find(key), ~key);
  }
}

TEST(DynamicRetrieval, HasOneRound) {
  const Schedule schedule = {{4, 4}, {4, 2}};
  using Dynamic = DynamicRetrieval<Word, Truncation>;
  EXPECT_THROW(Dynamic(schedule, whole_key, {schedule, 0}), std::invalid_argument);
}

}  // namespace
}  // namespace keyless::reference
