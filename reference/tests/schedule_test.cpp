#include "reference/schedule.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "reference/space.hpp"

namespace keyless::reference {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Schedule, NeedsRoundsWhoseFingerprintsShrink) {
  EXPECT_NO_THROW(validate({{0, 0}}));
  EXPECT_THROW(validate({}), std::invalid_argument);
  const Schedule level = {{5, 4}, {5, 3}, {5, 3}};
  EXPECT_THAT([&] { validate(level); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("t_3 must be less than t_2")));
}

TEST(PaperSchedule, SaysWhyItIsUnusableAtARealSize) {
  EXPECT_THAT([] { paper_schedule(27, 32); },
              ThrowsMessage<std::domain_error>(AllOf(HasSubstr("n_1 = -1.97 n is negative"),
                                                     HasSubstr("t_5 = -0.49 is negative"),
                                                     HasSubstr("more than log n / 1024"))));
}

TEST(PaperSchedule, GivesNonsenseForEveryCapacityThatFitsAWord) {
  for (int log_n = 2; log_n <= 64; ++log_n) {
    for (int v = 1; v <= 4096; ++v) {
      const auto rounds = printed_schedule(log_n, v);
      ASSERT_TRUE(rounds.front().share < 0 || rounds.back().fingerprint_bits < 0);
    }
  }
}

TEST(PaperSchedule, FollowsTheFormulasWhereItIsUsable) {
  const auto rounds = paper_schedule(1 << 20, 1 << 10);  // log log n = 20, log n / v = 2^10
  ASSERT_EQ(rounds.size(), 2U);
  EXPECT_DOUBLE_EQ(rounds[0].share, 1 - 400.0 / 1024);
  EXPECT_DOUBLE_EQ(rounds[0].fingerprint_bits, 40);
  EXPECT_DOUBLE_EQ(rounds[1].share, 400.0 / 1024);
  EXPECT_DOUBLE_EQ(rounds[1].fingerprint_bits, 20);
}

TEST(PaperSchedule, BecomesUsableNearLogNOf800000) {
  EXPECT_THAT([] { paper_schedule(800'000, 781); },
              ThrowsMessage<std::domain_error>(HasSubstr("less than n/2")));
  EXPECT_NO_THROW(paper_schedule(804'000, 785));
}

TEST(PaperSchedule, RefusesArgumentsWithoutALogarithm) {
  EXPECT_THROW(printed_schedule(1, 8), std::invalid_argument);
  EXPECT_THROW(printed_schedule(20, 0), std::invalid_argument);
  EXPECT_THROW(printed_schedule(INFINITY, 8), std::invalid_argument);
}

TEST(LogBinomial, IsExactInSmallAndHugeUniverses) {
  EXPECT_EQ(log_binomial(10, 0), 0);
  EXPECT_NEAR(log_binomial(10, 10), 0, 1e-9);
  EXPECT_NEAR(log_binomial(52, 5), std::log2(2'598'960), 1e-9);
  EXPECT_NEAR(log_binomial(std::ldexp(1, 60), 2), 119, 1e-9);
}

}  // namespace
}  // namespace keyless::reference
