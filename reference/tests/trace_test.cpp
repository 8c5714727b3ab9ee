#include "reference/trace.hpp"

#include <gtest/gtest.h>

#include <random>

#include "reference/tape_search.hpp"

namespace keyless::reference {
namespace {

TEST(Trace, TellsEachStepWithItsLine) {
  const reference::Run run{.schedule = {{2, 3}, {0, 2}, {1, 1}},
                           .widths = {.value_bits = 8, .key_bits = 64},
                           .slots = 3,
                           .hashes = {{0, 5}, {0, 5 + 24}, {0, 5 + 48}}};
  const Trace told = trace(run);
  std::vector<std::pair<StepKind, unsigned>> lines;
  lines.reserve(told.steps.size());
  for (const Step& step : told.steps) lines.emplace_back(step.kind, step.line);
  using enum StepKind;
  EXPECT_EQ(lines, (decltype(lines){{start, 7},
                                    {store, 11},
                                    {collide, 12},
                                    {search, 9},
                                    {reduce, 10},
                                    {search, 13},
                                    {reduce, 13},
                                    {collide, 14},
                                    {finish, 15}}));
  EXPECT_EQ(told.steps[7].key, 2U);
  EXPECT_EQ(told.steps[7].owner, 0U);
  EXPECT_EQ(told.answers, (std::vector<std::size_t>{0, 1, 2}));
  EXPECT_EQ(told.steps.back().space.collisions, 128);
  EXPECT_EQ(space_by_round(run).front().total(), told.steps[2].space.total());
  EXPECT_EQ(space_by_round(run).back().total(), told.steps.back().space.total());
}

TEST(Trace, NamesKeysThatTheRejectedFunctionsReallyConfuse) {
  reference::Run run;
  run.schedule = {{30, 6}, {2, 1}};
  run.slots = 32;
  std::mt19937_64 random(3);
  while (run.hashes.size() < 32) run.hashes.push_back({0, random()});
  const Trace told = trace(run);
  const Step& search = told.steps.at(31);
  ASSERT_EQ(search.clashes.size(), 3U);
  const auto image = [&](std::uint64_t index, std::size_t key) {
    return seeded_tape(run.seed).function(1, index, told.paths[key][0].cell, 64);
  };
  for (std::uint64_t index = 0; index < 3; ++index) {
    const auto [one, other] = search.clashes[index];
    EXPECT_NE(one, other);
    EXPECT_EQ(image(index, one), image(index, other));
  }
  EXPECT_EQ(told.paths[9][1].cell, image(search.index.value_or(0), 9));
}

}  // namespace
}  // namespace keyless::reference
