// The bounds whose derivations Z3 does not check, against simulation. Real limits are passed too
// rarely to see, so these use limits that are passed about once in a thousand.
#include <gmock/gmock.h>

#include <algorithm>
#include <bitset>
#include <random>

#include "budget/overflow.hpp"
#include "budget/search_failure.hpp"

namespace keyless::proofs {
namespace {

class Chances : public testing::Test {
 protected:
  /// The share of trials in which `happens` is under the bound, which is well under 1.
  static void expect_bounded(const Moment& moment, std::uint64_t count,
                             const std::function<bool()>& happens) {
    constexpr int trials = 20'000;
    int times = 0;
    for (int trial = 0; trial < trials; ++trial) times += happens() ? 1 : 0;
    ASSERT_TRUE(moment.valid.simplify().is_true());
    const double bound = std::exp(moment.log_chance(count).simplify().as_double());
    EXPECT_LT(bound, 0.5);
    EXPECT_GE(times, 5);
    EXPECT_LE(times, bound * trials);
  }

  int poisson(double mean) { return std::poisson_distribution<int>(mean)(random); }

  z3::context context;
  Claim claim{context, false};
  std::mt19937_64 random{1};
};

TEST_F(Chances, TooManyKeys) {
  expect_bounded(keys_moment(rational(4)), 12, [&] { return poisson(4) >= 12; });
}

TEST_F(Chances, TooLongTrie) {
  expect_bounded(trie_moment(rational(4), 4), 26, [&] {
    std::vector<std::uint64_t> keys(poisson(4));
    std::generate(keys.begin(), keys.end(), std::ref(random));
    std::sort(keys.begin(), keys.end());
    int bits = 0;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const int shared = i == 0 ? 0 : std::countl_zero(keys[i] ^ keys[i - 1]);
      bits += shared < 2 ? 1 : shared;  // two bits of slot, and the depth plus 2
    }
    return bits >= 26;
  });
}

TEST_F(Chances, TooManyRepeats) {
  expect_bounded(repeats_moment({rational(6), rational(2)}, 8, 2), 8, [&] {
    std::bitset<16> taken;
    int repeats = 0;
    for (const auto& [mean, ignored_bit] : {std::pair(6, 0), std::pair(2, 1)}) {
      for (int keys = poisson(mean); keys > 0; --keys) {
        const std::size_t cell = random() % taken.size();
        repeats += taken[cell] || taken[cell ^ ignored_bit] ? 1 : 0;
        taken.set(cell);
      }
    }
    return repeats >= 8;
  });
}

TEST_F(Chances, TooManyCollisions) {
  const std::vector<Phase> phases{{rational(6), claim.ratio(1, 64)},
                                  {rational(2), claim.ratio(1, 32)}};
  expect_bounded(collisions_moment(phases, claim.ratio(1, 64), 2), 6, [&] {
    std::uint64_t earlier = 0;
    int collisions = 0;
    for (const auto& [mean, per_pair] : {std::pair(6, 1), std::pair(2, 2)}) {
      for (int keys = poisson(mean); keys > 0; --keys, ++earlier) {
        collisions += random() % 64 < 1 + earlier * per_pair ? 1 : 0;
      }
    }
    return collisions >= 6;
  });
}

// The series for ln z lose less than one more key or bit.
TEST_F(Chances, TheTwinOfOverflowMissesByTwoAtMost) {
  for (const std::uint64_t buckets : {1ULL, 180'000ULL, 1ULL << 34}) {
    for (const int keys : {1, 31, 56, 63, 70}) {
      const Term load = rational(keys);
      for (const Moment& moment :
           {keys_moment(load), keys_moment(load, claim.ratio(9, 4)), trie_moment(load, 64),
            repeats_moment({load}, 512, 2), repeats_moment({load * 7 / 8, load / 8}, 64, 1),
            collisions_moment({{load, claim.ratio(1, 2048)}}, claim.ratio(1, 500), 3)}) {
        Overflow overflow(buckets);
        const std::uint64_t count = overflow.nearly_enough_count(moment);
        EXPECT_TRUE(overflow.rarely_reaches(moment, count).simplify().is_false());
        EXPECT_TRUE(overflow.rarely_reaches(moment, count + 2).simplify().is_true());
      }
    }
  }
}

TEST_F(Chances, ALongSeriesIsJustAboveTheMeanOfCrowdedRepeats) {
  constexpr double classes = 1 << 21;
  for (const std::uint64_t to : {2'300'000, 4'200'000}) {
    const auto free_after = [](double keys) {
      return classes * std::exp(keys * std::log1p(-1 / classes));
    };
    const auto keys = static_cast<double>(to);
    const double exact = keys - 2e6 - (free_after(2e6) - free_after(keys));
    const Term bound = Arrivals(2'000'000, to, 15).expected_repeats(exactly(classes));
    EXPECT_GT(bound.simplify().as_double(), exact - 1e-6);
    EXPECT_LT(bound.simplify().as_double(), exact + 0.01);
  }
}

TEST(SearchFailure, IsJustAboveTheExactChance) {
  // Of three keys in two buckets, one has two with chance 3/8 and all three with chance 1/8. Two
  // functions into four cells both fail on those with chances (1/4)^2 and (5/8)^2.
  const double exact = 3.0 / 8 / 16 + 25.0 / 64 / 8;
  EXPECT_GT(search_failure_bound(3, 2, 2, 4, 128), exact);
  EXPECT_LT(search_failure_bound(3, 2, 2, 4, 128), exact + 1e-12);
}

}  // namespace
}  // namespace keyless::proofs
