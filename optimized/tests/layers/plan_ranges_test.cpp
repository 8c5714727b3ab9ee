// A file's header can hold any plan, so each field of one is held to its exact range.
#include <functional>

#include "catalog.hpp"
#include "maps/samples.hpp"

namespace keyless::detail {
namespace {

using Number = std::uint64_t;

struct FieldRange {
  std::string name;
  Number least;
  Number most;
  std::function<void(Plan&, Number)> set;
};

std::string refusal_of(const Plan& plan) {
  try {
    validate(plan);
  } catch (const ArgumentError& error) {
    return error.what();
  }
  return "";
}

/// At an end of its range, a field may still clash with another, but is not itself refused.
void expect_ranges(const Plan& sound, const std::vector<FieldRange>& ranges) {
  ASSERT_EQ(refusal_of(sound), "");
  for (const FieldRange& range : ranges) {
    std::vector<Number> values{range.least, range.most, range.most + 1};
    if (range.least > 0) values.push_back(range.least - 1);
    for (const Number value : values) {
      Plan plan = sound;
      range.set(plan, value);
      const std::string refusal = refusal_of(plan);
      EXPECT_EQ(refusal.starts_with(range.name + " is " + std::to_string(value) + ", but must"),
                value < range.least || value > range.most)
          << range.name << " = " << value << ": " << refusal;
    }
  }
}

template <class Field>
auto setter(Field Plan::*field) {
  return [field](Plan& plan, Number value) { plan.*field = static_cast<Field>(value); };
}

auto setter(std::uint32_t Growth::*field) {
  return
      [field](Plan& plan, Number value) { plan.growth.*field = static_cast<std::uint32_t>(value); };
}

void set_first_bits(Plan& plan, Number bits) {
  plan.rounds[0].fingerprint_bits = static_cast<unsigned>(bits);
}

/// Later rounds take one key each from the first.
void set_round_count(Plan& plan, Number count) {
  plan.rounds.clear();
  for (auto t = static_cast<unsigned>(count); t-- > 0;) plan.rounds.push_back({1, t});
  if (count > 0) plan.rounds[0].keys += plan.shape.capacity - count;
}

Plan plain_plan(EngineKind engine) {
  return {{engine, KeyKind::integer, 100'000, 8, 40}, 2, 1024, {{100'000, 3}}};
}

TEST(PlanRanges, OfAnIncrementalMap) {
  expect_ranges(plain_plan(EngineKind::incremental),
                {{"segments", 1, 1U << 22, setter(&Plan::segments)},
                 {"buckets", 1, 1U << 19, setter(&Plan::buckets)},
                 {"the number of rounds", 1, 45, set_round_count},
                 {"fingerprint_bits of round 1", 0, 44, set_first_bits},
                 {"reserved", 0, 100'000, setter(&Plan::reserved)},
                 {"inherited", 0, 0, setter(&Plan::inherited)}});
}

TEST(PlanRanges, OfAShrunkMap) {
  Plan plan = plain_plan(EngineKind::incremental);
  plan.lead_bits = 30;  // 11 for the bucket, 6 for the slot, and 13 more
  expect_ranges(plan, {{"inherited", 0, 100'000, setter(&Plan::inherited)},
                       {"lead_bits", 17, 40, setter(&Plan::lead_bits)},
                       {"fingerprint_bits of round 1", 0, 13, set_first_bits}});
}

TEST(PlanRanges, OfADynamicMap) {
  expect_ranges(plain_plan(EngineKind::dynamic), {{"the number of rounds", 1, 1, set_round_count},
                                                  {"lead_bits", 0, 0, setter(&Plan::lead_bits)}});
}

TEST(PlanRanges, OfAStableMap) {
  const auto set_first_keys = [](Plan& plan, Number keys) {
    plan.rounds = {{keys, 3}, {100'000 - keys, 0}};
  };
  Plan plan = plain_plan(EngineKind::stable);
  set_first_keys(plan, 1562);
  EXPECT_EQ(refusal_of(plan), "");
  set_first_keys(plan, 1561);
  EXPECT_THAT(refusal_of(plan), testing::StartsWith("keys of round 1 is 1561"));
}

TEST(PlanRanges, OfAGrowingMap) {
  Plan plan = plain_plan(EngineKind::growing);
  plan.lead_bits = 30;
  plan.growth = {.max_buckets = 1024, .split_load = 62};
  expect_ranges(plan, {{"the number of rounds", 1, 1, set_round_count},
                       {"reserved", 0, 0, setter(&Plan::reserved)},
                       {"inherited", 0, 0, setter(&Plan::inherited)},
                       {"split_load", 1, 140, setter(&Growth::split_load)},
                       {"max_buckets", 1, 1U << 19, setter(&Growth::max_buckets)},
                       {"buckets", 1024, 1024, setter(&Plan::buckets)},
                       {"lead_bits", 17, 40, setter(&Plan::lead_bits)}});
}

TEST(PlanRanges, OnlyAGrowingMapSplitsAndAStableOneIsPlain) {
  for (const EngineKind engine : {EngineKind::incremental, EngineKind::stable}) {
    for (const Growth growth : {Growth{1, 0, false}, Growth{0, 1, false}, Growth{0, 0, true}}) {
      Plan plan = plain_plan(engine);
      plan.growth = growth;
      EXPECT_THAT(refusal_of(plan), testing::ContainsRegex("only a growing map|cannot grow"));
    }
  }
  for (const auto field : {&Plan::inherited, &Plan::reserved}) {
    Plan plan = plain_plan(EngineKind::stable);
    plan.*field = 1;
    EXPECT_THAT(refusal_of(plan), testing::HasSubstr("cannot grow, shrink or reserve"));
  }
}

}  // namespace
}  // namespace keyless::detail
