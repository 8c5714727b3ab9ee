// String keys whose remainders agree in 64 bits, and differ only in the tails that follow. Random
// strings never do, so these are crafted.
#include "access.hpp"
#include "golden/specimen.hpp"
#include "limits/crafted_strings.hpp"
#include "maps/samples.hpp"
#include "packed/snapshot.hpp"

namespace keyless::detail {
namespace {

using StringEngine = Engine<std::string_view>;

constexpr Word crafting_seed = 77;
constexpr Identity base_digest = identity_of(0x9123456789abcdef, 0xfedcba9876543210);

std::string with_flips(Identity flips) {
  return test::string_with_digest(base_digest ^ flips, crafting_seed);
}

/// Keys that a map of this plan must tell apart, though most share all but a few bits: one for each
/// bit that stands for a key, and more with only their last bits changed than a bucket holds.
class Lookalikes {
 public:
  explicit Lookalikes(const Plan& plan) {
    // Format version 1 takes the tail from the end of the digest's high half.
    const bool by_lead = plan.lead_bits != 0;
    const unsigned last = by_lead ? 128 - identity_bits(plan.shape) : 64;
    const unsigned first = by_lead ? 0 : 64 - Remainders(plan).tail_bits();
    EXPECT_GE(Remainders(plan).tail_bits(), 8U);
    add(0);
    for (unsigned bit = by_lead ? last : 0; bit < 128 - first; ++bit) add(Identity{1} << bit);
    for (unsigned flips = 3; flips < 128; ++flips) {
      if (!std::has_single_bit(flips)) add(Identity{flips} << last);
    }
    // Those that differ in their tails come first, while their bucket has room.
    if (!by_lead) std::rotate(keys_.begin() + 1, keys_.begin() + 65, keys_.end());
  }

  void insert_into(StringEngine& map) {
    const std::vector<std::string_view> views(keys_.begin(), keys_.end());
    for (std::size_t i = 0; i < 20; ++i) ASSERT_TRUE(map.insert(keys_[i], values_[i]));
    map.insert_batch(std::span(views).subspan(20), std::span(values_).subspan(20), 1);
    ASSERT_EQ(map.size(), keys_.size());
  }

  void update_in(StringEngine& map) {
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      ASSERT_TRUE(map.update(keys_[i], values_[i] ^= 0xff));
    }
  }

  /// Erases them in a scattered order, and looks at the others each time.
  void erase_from(StringEngine& map) {
    for (std::size_t i = 0; !keys_.empty(); i += 37) {
      const auto at = static_cast<std::ptrdiff_t>(i % keys_.size());
      ASSERT_TRUE(map.erase(keys_[at]));
      keys_.erase(keys_.begin() + at);
      values_.erase(values_.begin() + at);
      ASSERT_EQ(wrong_in(map), 0U);
    }
    map.check_invariants();
  }

  /// The map, a loaded copy and a view give every value.
  void expect_in(const StringEngine& map) const {
    map.check_invariants();
    const std::vector<std::uint8_t> bytes = golden::Specimen<std::string>::bytes_of(map);
    const auto file = Container::parse(bytes);
    EXPECT_EQ(wrong_in(map), 0U);
    EXPECT_EQ(wrong_in(*load_engine<std::string_view>(*file, KernelSet::portable)), 0U);
    EXPECT_EQ(wrong_in(*view_engine<std::string_view>(file)), 0U);
  }

 private:
  void add(Identity flips) {
    values_.push_back(keys_.size());
    keys_.push_back(with_flips(flips));
  }

  [[nodiscard]] std::size_t wrong_in(const Reader<std::string_view>& map) const {
    const std::vector<std::string_view> views(keys_.begin(), keys_.end());
    std::vector<Word> got(keys_.size());
    std::vector<Word> found(keys_.size());
    map.get_batch(views, got);
    std::size_t wrong = keys_.size() - map.find_batch(views, found, nullptr);
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      const Word value = values_[i];
      wrong += got[i] != value || found[i] != value || map.get(keys_[i]) != value ||
               map.find(keys_[i]) != value;
    }
    return wrong;
  }

  std::vector<std::string> keys_;
  std::vector<Word> values_;
};

/// A huge capacity makes remainders long, and few buckets keep the map small.
Plan plan_with_tails(EngineKind engine) {
  const Word capacity = engine == EngineKind::stable ? Word{1} << 20 : Word{1} << 39;
  const Shape shape{engine, KeyKind::string, capacity, 8};
  if (engine == EngineKind::growing) {
    Plan plan = make_plan(shape);
    plan.growth.max_buckets = 2;
    return plan;
  }
  const Word early = engine == EngineKind::stable ? capacity / 2 : 100;
  if (engine == EngineKind::dynamic) return {shape, 1, 3, {{capacity, 4}}};
  return {shape, 1, engine == EngineKind::stable ? 1U : 3U, {{early, 6}, {capacity - early, 3}}};
}

TEST(LongRemainders, StringsCanBeCraftedForAnyDigest) {
  for (Word i = 0; i < 100; ++i) {
    const Identity wanted = identity_of(random_word(1, i), random_word(2, i));
    const Word seed = random_word(3, i);
    const Digest digest = digest_of(test::string_with_digest(wanted, seed), seed);
    ASSERT_TRUE(identity_of(digest.high, digest.low) == wanted) << i;
  }
}

TEST(LongRemainders, EveryBitTellsKeysApartInBucketsSpillsAndFiles) {
  for (const EngineKind engine : all_engines()) {
    SCOPED_TRACE(name_of(engine));
    const Plan plan = plan_with_tails(engine);
    const auto map = make_engine<std::string_view>(plan, crafting_seed);
    Lookalikes keys(plan);
    keys.insert_into(*map);
    keys.expect_in(*map);
    keys.update_in(*map);
    keys.expect_in(*map);
    if (engine == EngineKind::stable) continue;
    map->recode(13, false, [](Word value) { return value; });
    if (engine != EngineKind::growing) map->reserve(plan.capacity() + 1);
    keys.expect_in(*map);
    if (engine != EngineKind::incremental) keys.erase_from(*map);
  }
}

TEST(LongRemainders, SurviveSplitsMergesAndShrinking) {
  const Plan plan = plan_with_tails(EngineKind::growing);
  const auto map = make_engine<std::string_view>(plan, crafting_seed);
  Lookalikes keys(plan);
  keys.insert_into(*map);
  for (Word i = 0; i < 3000; ++i) ASSERT_TRUE(map->insert(std::to_string(i), 0));
  const std::uint32_t most_segments = map->plan().segments;
  keys.expect_in(*map);
  for (Word i = 0; i < 3000; ++i) ASSERT_TRUE(map->erase(std::to_string(i)));
  ASSERT_LT(4 * map->plan().segments, most_segments);
  keys.expect_in(*map);

  Plan shrunk = plan_with_tails(EngineKind::incremental);
  shrunk.lead_bits = plan.lead_bits;
  shrunk.inherited = map->size();
  const auto small = map->shrink(shrunk);
  EXPECT_EQ(small->size(), shrunk.inherited);
  keys.update_in(*small);
  keys.expect_in(*small);
}

TEST(LongRemainders, TheLeastTailInheritsAnErasedFingerprint) {
  const Plan plan = plan_with_tails(EngineKind::dynamic);
  const auto map = make_engine<std::string_view>(plan, crafting_seed);
  const auto with_tail = [](Word end) {
    return with_flips(identity_of((high_word(base_digest) & 7) ^ end, 0));
  };
  for (const Word end : {4, 6, 2, 5}) ASSERT_TRUE(map->insert(with_tail(end), end));
  ASSERT_TRUE(map->erase(with_tail(4)));
  EXPECT_EQ(packed::snapshot(*map, 0).fingerprints.at(0).value, 2U);
}

TEST(LongRemainders, AFileMayHoldNoTailBeyondItsWidth) {
  const Remainders remainders(plan_with_tails(EngineKind::dynamic));
  const Word too_wide = Word{1} << (2 * 40 + 30 - 1 - 64);  // three buckets imply one bit
  EXPECT_TRUE(remainders.allow({0, 0, ~Word{0}, too_wide - 1}));
  EXPECT_FALSE(remainders.allow({0, 0, 0, too_wide}));
  EXPECT_FALSE(remainders.allow({0, 0, 0, bare_lead}));
}

}  // namespace
}  // namespace keyless::detail
