// All that a map is besides its keys must come back from its file, by every way there and back.
#include <sstream>

#include "file/sandbox.hpp"
#include "maps/samples.hpp"

namespace keyless::limit_tests {
namespace {

using detail::Word;

std::string description_of(const AnyMap& map) {
  const Options options = map.options();
  std::ostringstream text;
  text << name_of(map.kind().engine) << ' ' << name_of(map.kind().keys) << ' '
       << name_of(map.kind().values) << ", capacity " << options.capacity << " up to "
       << map.reserve_limit() << ", bits " << options.value_bits << ' ' << options.key_bits << ' '
       << options.check_bits << ", seed " << options.seed.value_or(0) << ", widens " << map.widens()
       << ", size " << map.size() << ", rate " << map.false_positive_rate() << ", metadata "
       << map.metadata() << ", labels";
  for (Word i = 0; i < map.labels().size(); ++i) text << " [" << map.labels()[i] << ']';
  return text.str();
}

void insert_numbered(AnyMap& map, Word first, Word end) {
  for (Word i = first; i < end; ++i) {
    const std::string text = std::to_string(i);
    map.insert(map.kind().keys == KeyKind::integer ? Keys(i) : Keys(text), i % 4);
  }
}

template <class Key>
void resave_as_typed(EngineKind engine, const std::filesystem::path& path) {
  if (engine == EngineKind::incremental) IncrementalMap<Key>::load(path).save(path);
  if (engine == EngineKind::stable) StableMap<Key>::load(path).save(path);
  if (engine == EngineKind::dynamic) DynamicMap<Key>::load(path).save(path);
  if (engine == EngineKind::growing) GrowingMap<Key>::load(path).save(path);
}

class Preserved : public testing::Test, protected file_tests::Sandbox {
 protected:
  /// No option has its default, and the map has 100 keys.
  static AnyMap unusual(const MapKind& kind, std::string_view metadata) {
    const bool is_real = kind.values == ValueKind::float32 || kind.values == ValueKind::float64;
    const bool widens = kind.engine == EngineKind::growing && kind.keys == KeyKind::string;
    AnyMap map(kind, {.capacity = 777,
                      .value_bits = is_real || widens ? 0U : 5U,
                      .key_bits = kind.keys == KeyKind::integer ? 37U : 64U,
                      .check_bits = 9,
                      .seed = 0xfedcba9876543211});
    using namespace std::string_view_literals;
    for (const std::string_view label : {"a"sv, ""sv, "\0\xff\n"sv, "last"sv, "unused"sv}) {
      if (kind.values == ValueKind::label) map.labels().add(label);
    }
    map.set_metadata(metadata);
    insert_numbered(map, 0, 100);
    return map;
  }

  /// Each copy is the same map, and one that takes more keys stays the same as the original does.
  void expect_preserved(AnyMap& map) const {
    const std::string description = description_of(map);
    SCOPED_TRACE(description);
    const std::vector<std::byte> bytes = map.to_bytes();
    EXPECT_EQ(description_of(AnyMap::from_bytes(bytes)), description);
    map.save(path);
    EXPECT_EQ(description_of(AnyMap::open(path)), description);
    EXPECT_TRUE(AnyMap::open(path).to_bytes() == bytes);
    map.kind().keys == KeyKind::integer ? resave_as_typed<Word>(map.kind().engine, path)
                                        : resave_as_typed<std::string>(map.kind().engine, path);
    AnyMap copy = AnyMap::load(path);
    EXPECT_EQ(description_of(copy), description);
    const Word size = map.size();
    insert_numbered(map, size, size + 150);
    insert_numbered(copy, size, size + 150);
    EXPECT_TRUE(copy.to_bytes() == map.to_bytes());
  }
};

TEST_F(Preserved, EveryKindOfMapWithAndWithoutMetadata) {
  for (const EngineKind engine : all_engines()) {
    for (const ValueKind values : {ValueKind::unsigned_integer, ValueKind::signed_integer,
                                   ValueKind::float32, ValueKind::float64, ValueKind::label}) {
      for (const KeyKind keys : {KeyKind::integer, KeyKind::string}) {
        // Without metadata, some of these are saved in format version 1.
        for (const std::string_view metadata : {std::string_view(), std::string_view("x\0y", 3)}) {
          AnyMap map = unusual({engine, keys, values}, metadata);
          expect_preserved(map);
        }
      }
    }
  }
}

TEST_F(Preserved, ThroughWideningShrinkingAndReserving) {
  for (const EngineKind engine :
       {EngineKind::incremental, EngineKind::dynamic, EngineKind::growing}) {
    for (const ValueKind values : {ValueKind::unsigned_integer, ValueKind::label}) {
      const std::string metadata = values == ValueKind::label ? "notes" : "";
      AnyMap map = unusual({engine, KeyKind::integer, values}, metadata);
      map.widen(values, 12);
      expect_preserved(map);
      if (engine == EngineKind::growing) map.shrink({.capacity = 500});
      expect_preserved(map);
      map.reserve(1001);
      expect_preserved(map);
      const Options options = map.options();
      EXPECT_TRUE(options.capacity == 1001 && options.value_bits == 12 && options.key_bits == 37 &&
                  options.check_bits == 9 && options.seed == 0xfedcba9876543211);
      EXPECT_EQ(map.metadata(), metadata);
      EXPECT_EQ(map.labels().size(), values == ValueKind::label ? 5U : 0U);
    }
  }
}

TEST_F(Preserved, ByATypedMapThatShrinksAMapOfLabels) {
  AnyMap map = unusual({.values = ValueKind::label}, "notes");
  map.save(path);
  GrowingMap<std::string>::load(path).shrink().save(path);
  map.shrink();
  EXPECT_TRUE(AnyMap::load(path).to_bytes() == map.to_bytes());
}

}  // namespace
}  // namespace keyless::limit_tests
