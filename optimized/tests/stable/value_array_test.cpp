// The appendix's array and its claims, and the family of reducing functions.
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "stable/budget.hpp"
#include "stable/probe_hash.hpp"
#include "stable/value_array.hpp"

namespace keyless::detail::stable {
namespace {

double ratio(Word part, Word whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

/// The offsets of consecutive keys, the worst input for a weak hash, in an array that they fill.
std::vector<Word> offsets_of_full_array(Word slots, Word seed) {
  const ProbeHash probe(seed);
  ValueArray array(slots, 1);
  std::vector<Word> offsets(slots);
  for (Word key = 0; key < slots; ++key) {
    const Word hash = probe({0, 0, key << 32});
    array.claim(hash, offsets[key] = array.probe(hash));
  }
  return offsets;
}

TEST(FreeSlots, AgreesWithASetOfFreeSlotsAtEverySize) {
  std::vector<Word> sizes{4095, 4096, 4097, 8192, 262'144};
  for (Word slots = 1; slots <= 200; ++slots) sizes.push_back(slots);
  for (const Word slots : sizes) {
    std::vector<std::uint8_t> storage(FreeSlots::storage_bytes(slots));
    FreeSlots tree(storage.data(), slots);
    std::set<Word> free;
    for (Word slot = 0; slot < slots; ++slot) free.insert(free.end(), slot);
    for (Word step = 0; !free.empty(); ++step) {
      const Word from = step % 3 == 0 ? slots - 1 : random_word(slots, step) % slots;
      const auto next = free.lower_bound(from);
      const Word expected = next == free.end() ? *free.begin() : *next;
      ASSERT_EQ(tree.next(from), expected) << slots << " slots, step " << step;
      tree.take(expected);
      free.erase(expected);
    }
  }
}

TEST(FreeSlots, TakesLittleMoreThanABitASlot) {
  EXPECT_EQ(FreeSlots::storage_bytes(63), 8U);
  EXPECT_EQ(FreeSlots::storage_bytes(64), 24U);
  EXPECT_LT(ratio(8 * FreeSlots::storage_bytes(1'000'000), 1'000'000), 1.017);
}

TEST(ProbeHash, IsThePolynomialModuloThePrime) {
  constexpr Word prime = ProbeHash::prime;
  auto numbers = [next = Word{0}](bool extreme) mutable {
    const Word word = random_word(3, next++);
    return extreme ? (prime - 2 + word % 4) % prime : word % prime;
  };
  for (int trial = 0; trial < 40'000; ++trial) {
    ProbeHash::Coefficients coefficients;
    for (Word& coefficient : coefficients) coefficient = numbers(trial % 2 == 0);
    const Word x = numbers(trial % 3 == 0);
    __uint128_t expected = 0;
    for (const Word coefficient : coefficients) expected = (expected * x + coefficient) % prime;
    ASSERT_EQ(ProbeHash(coefficients).evaluate(x), static_cast<Word>(expected));
  }
}

TEST(ValueArray, AHashAndItsOffsetLeadBackToTheValue) {
  constexpr Word slots = 300;
  for (Word width = 1; width <= 64; ++width) {
    ValueArray array(slots, width);
    std::vector<Word> offsets;
    const auto value = [&](Word key, Word version) {
      return random_word(version, key) & field_mask(width);
    };
    for (Word key = 0; key < slots; ++key) {
      ASSERT_FALSE(array.full());
      const Word hash = random_word(width, key);
      array.claim(hash, offsets.emplace_back(array.probe(hash))).write(width, value(key, 0));
    }
    ASSERT_TRUE(array.full());
    const auto slot = [&](Word key) { return array.slot(random_word(width, key), offsets[key]); };
    for (Word key = 1; key < slots; key += 2) slot(key).write(width, value(key, 1));
    for (Word key = 0; key < slots; ++key) ASSERT_EQ(slot(key).read(width), value(key, key % 2));
  }
}

TEST(ValueArray, TakesAMillionKeysWithOneHash) {
  constexpr Word slots = 1'000'000;  // half a million million steps, if it walked the run
  constexpr Word hash = Word{3} << 62;
  ValueArray array(slots, 1);
  for (Word key = 0; key < slots; ++key) {
    ASSERT_EQ(array.probe(hash), key);
    array.claim(hash, key);
  }
}

TEST(ValueArray, TheMeanOfLogOffsetDoesNotGrowWithTheArray) {
  constexpr Word keys = Word{1} << 21;
  for (const Word slots : {keys >> 9, keys >> 6, keys >> 3, keys}) {
    double logs = 0;
    for (Word seed = 0; seed < keys / slots; ++seed) {
      for (const Word offset : offsets_of_full_array(slots, seed)) logs += std::log2(offset + 1);
    }
    EXPECT_NEAR(logs / keys, 1.60, 0.05) << slots << " slots";
  }
}

TEST(ValueArray, LongOffsetsAreRare) {
  constexpr Word slots = Word{1} << 20;
  std::array<Word, 21> at_least{};
  for (const Word offset : offsets_of_full_array(slots, 1)) {
    for (Word k = 0; k <= TinyPointer{0, offset}.length(); ++k) ++at_least[k];
  }
  for (Word k = 2; k <= 16; ++k) {
    const double scaled = ratio(at_least[k], slots) * std::sqrt(Word{1} << k);
    EXPECT_LT(scaled, long_offset_share) << "length " << k;
    EXPECT_GT(scaled, 0.25) << "length " << k;
  }
}

// What the budget assumes: each bound is passed in at most e^-L of the runs.
TEST(ValueArray, OffsetsStayWithinTheBudgetsTails) {
  for (const auto& [slots, runs] :
       {std::pair<Word, Word>{100, 4000}, {1000, 1500}, {30'000, 100}}) {
    const Word long_length = long_offset_length(slots);
    std::vector<Word> lengths(runs);
    std::vector<Word> long_ones(runs);
    for (Word run = 0; run < runs; ++run) {
      for (const Word offset : offsets_of_full_array(slots, run)) {
        lengths[run] += TinyPointer{0, offset}.length();
        long_ones[run] += TinyPointer{0, offset}.length() >= long_length ? 1 : 0;
      }
    }
    const auto share_above = [](const std::vector<Word>& counts, Word bound) {
      return ratio(std::count_if(counts.begin(), counts.end(), [&](Word n) { return n > bound; }),
                   counts.size());
    };
    EXPECT_LT(share_above(lengths, most_offset_lengths(slots, 0)), 0.5) << slots;
    EXPECT_GT(share_above(lengths, most_offset_lengths(slots, 0)), 0) << slots;
    for (const Word exponent : {1, 2, 4, 8}) {
      const double allowed = 1 / std::exp(exponent);
      EXPECT_LE(share_above(lengths, most_offset_lengths(slots, exponent)), allowed) << slots;
      EXPECT_LE(share_above(long_ones, most_long_offsets(slots, long_length, exponent)), allowed);
    }
  }
}

TEST(TinyPointer, TheGammaCodeRoundTrips) {
  for (Word length = 0; length <= max_offset_length; ++length) {
    for (const Word offset : {bits_below(length), bits_below(length + 1) - 1}) {
      const TinyPointer pointer{0, offset};
      EXPECT_EQ(pointer.length(), length);
      EXPECT_EQ(TinyPointer::offset_of(length, pointer.tail()), offset);
    }
  }
}

TEST(Family, FindsTheFirstPerfectFunctionAsOftenAsRandomOnesWould) {
  constexpr Word keys = 32;
  constexpr Word buckets = 3000;
  constexpr Word functions = 10;
  constexpr Word universe = universe_of(3);
  for (const Word old_t : {7, 44}) {
    Word failures = 0;
    for (Word bucket = 0; bucket < buckets; ++bucket) {
      std::set<Word> cells;
      for (Word i = 0; cells.size() < keys; ++i) {
        cells.insert(first_fingerprint(random_word(bucket, i), old_t));
      }
      std::optional<Word> expected;
      for (Word index = 0; index < functions && !expected; ++index) {
        std::set<Word> images;
        for (const Word cell : cells) images.insert(image_of(index, cell, universe));
        ASSERT_LT(*images.rbegin(), universe);
        if (images.size() == keys) expected = index;
      }
      ASSERT_EQ(first_perfect(std::vector(cells.begin(), cells.end()), universe, functions),
                expected);
      failures += expected ? 0 : 1;
    }
    double perfect = 1;
    for (Word i = 0; i < keys; ++i) perfect *= 1 - ratio(i, universe);
    EXPECT_NEAR(ratio(failures, buckets), std::pow(1 - perfect, functions), 0.03);  // 3.9 sigma
  }
}

TEST(Family, ItsTablesTake16KiB) { EXPECT_EQ(sizeof family_tables, 16U << 10); }

}  // namespace
}  // namespace keyless::detail::stable
