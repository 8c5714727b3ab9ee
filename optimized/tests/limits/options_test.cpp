// Each limit of each option, from both sides: the last number is taken, and the next is refused.
#include <climits>

#include "catalog.hpp"
#include "file/sandbox.hpp"
#include "maps/samples.hpp"

namespace keyless::limit_tests {
namespace {

using detail::Word;

constexpr Word two_to(unsigned power) { return Word{1} << power; }

/// `use(n)` must work at both ends of the range, and throw an `ArgumentError` that holds `name`
/// just outside it.
void expect_range(const char* name, Word least, Word most, const std::function<void(Word)>& use) {
  SCOPED_TRACE(std::string(name) + " from " + std::to_string(least) + " to " +
               std::to_string(most));
  const auto refusal = [&](Word n) {
    return file_tests::message_of<ArgumentError>([&] { use(n); });
  };
  EXPECT_EQ(refusal(least), "");
  EXPECT_EQ(refusal(most), "");
  EXPECT_THAT(refusal(most + 1), testing::HasSubstr(name));
  if (least == 0) return;
  EXPECT_THAT(refusal(least - 1), testing::HasSubstr(name));
}

/// The map reports these options, also after a save, and holds a key.
void build_with(const MapKind& kind, Word value_bits, Word key_bits = 64, Word check_bits = 0) {
  const auto bits = [](Word number) { return static_cast<unsigned>(number); };
  AnyMap map(kind, {2, bits(value_bits), bits(key_bits), bits(check_bits)});
  const Options kept = AnyMap::from_bytes(map.to_bytes()).options();
  EXPECT_EQ(kept.value_bits, std::max<Word>(value_bits, 1));
  EXPECT_EQ(kept.key_bits, key_bits);
  EXPECT_EQ(kept.check_bits, check_bits);
  if (kind.keys == KeyKind::string || kind.values != ValueKind::unsigned_integer) return;
  const std::vector<std::byte> value((kept.value_bits + 7) / 8, std::byte{1});
  std::vector<std::byte> found(value.size());
  map.insert(1, value);
  EXPECT_TRUE(map.find(1, found) == 1 && found == value);
}

/// A growing map of five keys, whose values have three bits.
AnyMap five_keys(Word ceiling) {
  AnyMap map({.keys = KeyKind::integer}, {.capacity = ceiling, .seed = 1});
  for (int key = 0; key < 5; ++key) map.insert(key, key);
  return map;
}

TEST(Limits, OfTheWidthsOfEveryEngine) {
  for (const EngineKind engine : all_engines()) {
    SCOPED_TRACE(name_of(engine));
    const MapKind ints{engine, KeyKind::integer};
    const Word least = engine == EngineKind::growing ? 0 : 1;
    const Word most = engine == EngineKind::stable ? 4096 : 64;
    expect_range("value_bits", least, most, [&](Word n) { build_with(ints, n); });
    expect_range("key_bits", 1, 64, [&](Word n) { build_with(ints, 8, n); });
    expect_range("key_bits", 64, 64, [&](Word n) { build_with({engine}, 8, n); });
    expect_range("check_bits", 0, 32, [&](Word n) { build_with(ints, 8, 64, n); });
    const auto of_kind = [&](ValueKind values) {
      return [=](Word n) { build_with({engine, KeyKind::string, values}, n); };
    };
    expect_range("value_bits", least, 64, of_kind(ValueKind::signed_integer));
    expect_range("value_bits", least, 64, of_kind(ValueKind::label));
    expect_range("value_bits", 32, 32, of_kind(ValueKind::float32));
    expect_range("value_bits", 64, 64, of_kind(ValueKind::float64));
  }
}

TEST(Limits, OfTheCapacity) {
  for (const EngineKind engine : all_engines()) {
    for (const unsigned key_bits : {1, 2, 31, 32, 33, 39, 40, 41, 63, 64}) {
      expect_range("capacity", 0, two_to(std::min(key_bits, 40U)), [&](Word n) {
        const Word kept =
            AnyMap::plan({engine, KeyKind::integer}, {n, 8, key_bits}).options.capacity;
        const Word usual_ceiling = two_to(std::min(key_bits, 36U));
        EXPECT_EQ(kept, n == 0 && engine == EngineKind::growing ? usual_ceiling : n);
      });
    }
  }
  // A growing map's fingerprints have at most 63 bits, check bits included.
  for (const unsigned check_bits : {23, 24, 32}) {
    expect_range("capacity", 0, two_to(63 - check_bits), [&](Word n) {
      static_cast<void>(AnyMap::plan({}, {n, 8, 64, check_bits}));
    });
  }
}

TEST(Limits, OfAValueInEveryWidthAloneAndInABatch) {
  for (const EngineKind engine : all_engines()) {
    for (unsigned bits = 1; bits < 64; ++bits) {
      AnyMap map({engine, KeyKind::integer}, {.capacity = 9, .value_bits = bits, .seed = 1});
      const std::array<int, 2> keys{2, 3};
      expect_range("too wide", 0, two_to(bits) - 1, [&](Word n) { map.insert(1, n); });
      expect_range("too wide", 0, two_to(bits) - 1, [&](Word n) { map.update(1, n); });
      expect_range("too wide", 0, two_to(bits) - 1, [&](Word n) {
        map.insert(keys, std::array<Word, 2>{0, n});
      });
      std::array<Word, 2> got{};
      map.get(std::array<int, 2>{1, 3}, got);
      ASSERT_THAT(got, testing::Each(two_to(bits) - 1));
    }
  }
}

TEST(Limits, OfShrinking) {
  const auto bits = [](Word number) { return static_cast<unsigned>(number); };
  expect_range("capacity", 5, 1000, [](Word n) { five_keys(1000).shrink({.capacity = n}); });
  expect_range("value_bits", 3, 64, [&](Word n) { five_keys(0).shrink({.value_bits = bits(n)}); });
  expect_range("check_bits", 0, 32, [&](Word n) { five_keys(0).shrink({.check_bits = bits(n)}); });
  // A ceiling of 1,000 gives fingerprints of 13 bits, of which n keys use up log2 n.
  for (const Word capacity : {8, 9, 512, 513}) {
    const Word left = 13 - std::bit_width(capacity - 1);
    expect_range("check bits", 0, left, [&](Word n) {
      five_keys(1000).shrink({capacity, bits(n)});
    });
  }
}

TEST(Limits, OfReservingAndWidening) {
  for (const EngineKind engine : {EngineKind::incremental, EngineKind::dynamic}) {
    for (const Word capacity : {0, 65'535, 65'537}) {
      expect_range("capacity", 0, capacity + std::max<Word>(capacity, 65'536), [&](Word n) {
        AnyMap map({engine}, {capacity, 1});
        map.reserve(n);
        EXPECT_EQ(AnyMap::from_bytes(map.to_bytes()).options().capacity, std::max(n, capacity));
      });
    }
    const auto widen_to = [=](ValueKind values) {
      return [=](Word n) { AnyMap({engine}, {2, 7}).widen(values, static_cast<unsigned>(n)); };
    };
    expect_range("value_bits", 7, 64, widen_to(ValueKind::unsigned_integer));
    expect_range("value_bits", 8, 64, widen_to(ValueKind::signed_integer));
    expect_range("value_bits", 64, 64, widen_to(ValueKind::float64));
  }
}

TEST(Limits, OfMetadataLabelsPartsAndThreads) {
  expect_range("metadata", 0, 65'536, [](Word n) {
    AnyMap map;
    map.set_metadata(std::string(n, 'x'));
    EXPECT_EQ(AnyMap::from_bytes(map.to_bytes()).metadata().size(), n);
  });
  AnyMap labelled({.values = ValueKind::label});
  for (const char* text : {"a", "b", "c"}) labelled.labels().add(text);
  expect_range("label", 0, 2, [&](Word n) { labelled.insert("key", n); });
  expect_range("label", 0, 2, [&](Word n) { EXPECT_EQ(labelled.labels()[n].size(), 1U); });

  const auto divided = [](Word parts) {
    return Partition({EngineKind::dynamic}, {9, 8, 64, 0, 0}, static_cast<std::uint32_t>(parts));
  };
  const auto number = [](Word n) { return static_cast<std::uint32_t>(n); };
  expect_range("parts", 1, two_to(22), [&](Word n) { divided(n); });
  expect_range("number", 1, 3, [&](Word n) { MapPart(divided(3), number(n)); });
  expect_range("number", 1, 3, [&](Word n) { EXPECT_GT(divided(3).budget_bytes(number(n)), 0U); });
  expect_range("metadata", 0, 65'536,
               [&](Word n) { MapPart(divided(1), 1).set_metadata(std::string(n, 'x')); });

  // Any number of threads but 0 will do.
  Word value = 0;
  expect_range("threads", 1, UINT_MAX, [&](Word n) { labelled.insert("key", 1, number(n)); });
  expect_range("threads", 1, UINT_MAX, [&](Word n) { labelled.get("key", value, number(n)); });
  expect_range("threads", 1, UINT_MAX, [&](Word n) { labelled.find("key", value, {}, number(n)); });
  expect_range("threads", 1, UINT_MAX,
               [&](Word n) { MapPart(divided(1), 1).insert("key", 1, number(n)); });
}

TEST(Limits, OfThePlanThatAFileMayHold) {
  const auto plan_of = [](Word segments, Word buckets, Word t) {
    detail::validate(detail::Plan{{EngineKind::incremental, KeyKind::integer, 9, 8},
                                  static_cast<std::uint32_t>(segments),
                                  static_cast<std::uint32_t>(buckets),
                                  {{9, static_cast<unsigned>(t)}}});
  };
  expect_range("segments", 1, two_to(22), [&](Word n) { plan_of(n, 1, 1); });
  expect_range("buckets", 1, two_to(19), [&](Word n) { plan_of(1, n, 1); });
  expect_range("fingerprint_bits", 0, 44, [&](Word n) { plan_of(1, 1, n); });
}

}  // namespace
}  // namespace keyless::limit_tests
