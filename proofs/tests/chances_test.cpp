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
  static void expect_bounded(const LogChance& chance, const std::function<bool()>& happens) {
    constexpr int trials = 20'000;
    int times = 0;
    for (int trial = 0; trial < trials; ++trial) times += happens() ? 1 : 0;
    ASSERT_TRUE(chance.valid.simplify().is_true());
    const double bound = std::exp(chance.bound.simplify().as_double());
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
  expect_bounded(too_many_keys(rational(4), 12), [&] { return poisson(4) >= 12; });
}

TEST_F(Chances, TooLongTrie) {
  expect_bounded(too_long_trie(rational(4), 4, 26), [&] {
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
  expect_bounded(too_many_repeats({rational(6), rational(2)}, 8, 8, 2), [&] {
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
  expect_bounded(too_many_collisions(phases, claim.ratio(1, 64), 6, 2), [&] {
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

TEST(SearchFailure, IsJustAboveTheExactChance) {
  // Of three keys in two buckets, one has two with chance 3/8 and all three with chance 1/8. Two
  // functions into four cells both fail on those with chances (1/4)^2 and (5/8)^2.
  const double exact = 3.0 / 8 / 16 + 25.0 / 64 / 8;
  EXPECT_GT(search_failure_bound(3, 2, 2, 4, 128), exact);
  EXPECT_LT(search_failure_bound(3, 2, 2, 4, 128), exact + 1e-12);
}

}  // namespace
}  // namespace keyless::proofs
