// The files of format version 2: golden, damaged and forged.
#include "golden/version_two.hpp"

#include <gmock/gmock.h>

#include "file/kinds.hpp"
#include "file/repair.hpp"
#include "golden/parts.hpp"

namespace keyless::file_tests {
namespace {

fs::path golden_path_of(const golden::NewSpecimen& specimen) {
  return fs::path(KEYLESS_TESTS_DIR) / "golden" / specimen.name;
}

AnyMap map_in(const FileBytes& file) { return AnyMap::from_bytes(std::as_bytes(std::span(file))); }

TEST(VersionTwo, GoldenFilesGiveEveryValueAndAreWrittenAgainAsTheyAre) {
  for (const golden::NewSpecimen& specimen : golden::maps_and_parts()) {
    SCOPED_TRACE(specimen.name);
    const fs::path path = golden_path_of(specimen);
    const FileBytes file = read_file(path);
    EXPECT_EQ(Container::parse(file)->version(), 2);
    EXPECT_TRUE(specimen.bytes == file) << "a change to the bytes needs a new format version";
    if (specimen.claims.contains("part")) continue;
    EXPECT_EQ(specimen.count_wrong(AnyMap::load(path)), 0);
    EXPECT_EQ(specimen.count_wrong(AnyMap::open(path)), 0);
    EXPECT_TRUE(std::ranges::equal(map_in(file).to_bytes(), std::as_bytes(std::span(file))));
  }
}

TEST(VersionTwo, EachGoldenFileHasWhatItsSpecimenClaims) {
  for (const golden::NewSpecimen& specimen : golden::maps_and_parts()) {
    EXPECT_THAT(golden::features_of(*Container::open(golden_path_of(specimen))),
                testing::IsSupersetOf(specimen.claims))
        << specimen.name;
  }
}

TEST(VersionTwo, GoldenPartsJoinToAGoldenMap) {
  const auto joined = [](const std::vector<golden::NewSpecimen>& parts) {
    const Sandbox sandbox;
    std::vector<fs::path> paths(parts.size());
    std::transform(parts.rbegin(), parts.rend(), paths.begin(), golden_path_of);
    join(paths, sandbox.path);
    return read_file(sandbox.path);
  };
  EXPECT_TRUE(joined({golden::incremental_part(1), golden::incremental_part(2)}) ==
              read_file(fs::path(KEYLESS_TESTS_DIR) / "golden/v1-incremental-string.keyless"));
  const golden::Divided divided;
  EXPECT_TRUE(joined(divided.parts()) == read_file(golden_path_of(divided.whole())));
}

TEST(VersionTwo, ACutOrChangedHeaderIsRefused) {
  for (const golden::NewSpecimen& specimen : golden::version_two()) {
    const FileBytes file = read_file(golden_path_of(specimen));
    for (std::size_t i = 0; i < detail::header_length_of(file); ++i) {
      ASSERT_THROW(map_in({file.begin(), file.begin() + i}), FormatError) << i;
      for (const unsigned flip : {1U << (i % 8), 3U, 0xffU}) {
        FileBytes changed = file;
        changed[i] = static_cast<std::uint8_t>(changed[i] ^ flip);
        ASSERT_THROW(map_in(changed), FormatError) << specimen.name << ", byte " << i;
      }
    }
  }
}

/// A forgery that loads must be a map that can be emptied or filled, saved and loaded again.
TEST(VersionTwo, AForgedHeaderIsRefusedOrSound) {
  std::size_t refused = 0;
  for (const golden::NewSpecimen& specimen : golden::version_two()) {
    const FileBytes file = read_file(golden_path_of(specimen));
    for (std::size_t bit = 96; bit < 8 * (detail::header_length_of(file) - 8); ++bit) {
      FileBytes forged = file;
      forged[bit / 8] = static_cast<std::uint8_t>(forged[bit / 8] ^ (1 << bit % 8));
      detail::repair_checksums(forged);
      std::optional<AnyMap> map;
      try {
        map = map_in(forged);
      } catch (const FormatError&) {
        ++refused;
        continue;
      }
      for (int i = 0; i < 30 && map->size() < map->options().capacity; ++i) {
        const std::string text = std::to_string(i);
        map->insert(map->kind().keys == KeyKind::string ? Keys(text) : Keys(i), 0);
      }
      if (map->kind().engine == EngineKind::growing) map->shrink({.check_bits = 0});
      ASSERT_NO_THROW(static_cast<void>(AnyMap::from_bytes(map->to_bytes())))
          << specimen.name << ", bit " << bit;
    }
  }
  EXPECT_GT(refused, 3000);
}

TEST(VersionTwo, TypedClassesGiveTheBitsAndKeepTheTypeAndMetadata) {
  const Sandbox sandbox;
  const fs::path path = fs::path(KEYLESS_TESTS_DIR) / "golden/v2-incremental-int-values.keyless";
  const auto map = IncrementalMap<std::string>::load(path);
  EXPECT_EQ(map.get("key"), 5);
  map.save(sandbox.path);
  EXPECT_TRUE(read_file(sandbox.path) == read_file(path));
}

TEST(VersionOne, FilesTakeMoreKeysAndWiderValues) {
  const auto check = [&]<class Key>(Key, EngineKind engine) {
    const golden::Specimen<Key> specimen(golden::plan_for<Key>(engine));
    AnyMap map =
        AnyMap::load(fs::path(KEYLESS_TESTS_DIR) / "golden" / golden::file_name<Key>(engine));
    map.reserve(2000);
    map.widen(ValueKind::signed_integer, 50);
    std::map<Key, std::int64_t> expected(specimen.values.begin(), specimen.values.end());
    for (std::int64_t i = 1; map.size() < 2000; ++i) {
      Key key{};
      if constexpr (std::same_as<Key, std::string>) {
        key = "new " + std::to_string(i);
      } else {
        key = i;
      }
      map.insert(key, expected[key] = -(i << 30));
    }
    map = AnyMap::from_bytes(map.to_bytes());
    for (const auto& [key, value] : expected) {
      std::int64_t answer = 0;
      ASSERT_EQ(map.find(key, answer), 1);
      ASSERT_EQ(answer, value);
    }
  };
  for (const EngineKind engine : {EngineKind::incremental, EngineKind::dynamic}) {
    check(std::uint64_t{}, engine);
    check(std::string(), engine);
  }
}

}  // namespace
}  // namespace keyless::file_tests
