// Maps, files and labels of over 4 GiB. `./run slow` runs these; they need 7 GiB of memory, and
// 5 GiB in the temporary directory.
#include <numeric>

#include "file/editions.hpp"
#include "maps/samples.hpp"
#include "memory/block.hpp"

namespace keyless::slow_tests {
namespace {

using detail::Word;

constexpr Word gib = Word{1} << 30;

class Gigabytes : public testing::Test, protected file_tests::Sandbox {};

TEST_F(Gigabytes, AnIncrementalMapKeepsItsValuesInEverySegmentAndThroughAFile) {
  constexpr Word keys = 2'000'000;
  const Options options{.capacity = 520'000'000, .value_bits = 64, .seed = 1};
  Word memory_bytes = 0;
  {
    IncrementalMap<std::string> map(options);
    test::insert_samples(map, 0, keys);
    EXPECT_EQ(test::wrong_samples(map, 0, keys), 0U);
    memory_bytes = map.memory_bytes();
    EXPECT_GT(memory_bytes, 4 * gib);
    EXPECT_LE(8 * memory_bytes, AnyMap::plan({EngineKind::incremental}, options).budget_bits);
    EXPECT_LT(map.stats().bookkeeping_bytes, options.capacity / 8);
    map.save(path);
  }
  const auto loaded = IncrementalMap<std::string>::load(path);
  EXPECT_EQ(loaded.memory_bytes(), memory_bytes);
  EXPECT_EQ(test::wrong_samples(loaded, 0, keys), 0U);
}

TEST_F(Gigabytes, AGrowingMapShrinksToSuchACapacity) {
  GrowingMap<Word> growing({.value_bits = 64, .seed = 1});
  test::insert_samples(growing, 0, 1'000'000);
  const IncrementalMap<Word> map = std::move(growing).shrink({.capacity = 520'000'000});
  EXPECT_GT(map.memory_bytes(), 4 * gib);
  EXPECT_EQ(test::wrong_samples(map, 0, 1'000'000), 0U);
}

TEST_F(Gigabytes, AFileOfWideValuesIsSavedOpenedAndLoaded) {
  constexpr Word keys = 100'000;
  const auto value_of = [](Word key) {
    std::array<Word, 64> value{};
    std::iota(value.begin(), value.end(), key);
    return std::bit_cast<std::array<std::byte, 512>>(value);
  };
  const auto wrong_in = [&](const AnyMap& map) {
    Word wrong = 0;
    std::array<std::byte, 512> value{};
    for (Word key = 0; key < keys; ++key) {
      wrong += map.find(key, value) != 1 || value != value_of(key);
    }
    return wrong;
  };
  Word reported = 0;
  {
    AnyMap map({EngineKind::stable, KeyKind::integer}, {9'000'000, 4096, 64, 0, 1});
    for (Word key = 0; key < keys; ++key) map.insert(key, value_of(key));
    map.save(path, [&](Word bytes) { reported += bytes; });
  }
  EXPECT_GT(reported, 4 * gib);
  EXPECT_EQ(std::filesystem::file_size(path), reported);
  EXPECT_GT(AnyMap::open(path).memory_bytes(), reported);
  EXPECT_EQ(wrong_in(AnyMap::open(path)), 0U);
  EXPECT_EQ(wrong_in(AnyMap::load(path)), 0U);
}

TEST_F(Gigabytes, OneSectionMayBeThatLong) {
  const detail::Block zeros(4 * gib + 4096);
  std::ofstream file(path, std::ios::binary);
  const auto write_with_holes = [&](detail::Bytes piece) {
    const auto length = static_cast<std::streamsize>(piece.size());
    piece.data() == zeros.data() ? file.seekp(length, std::ios::cur)
                                 : file.write(reinterpret_cast<const char*>(piece.data()), length);
  };
  const auto write_sections = [&](detail::SectionWriter& out) {
    out.write({zeros.data(), zeros.size() - 1});
    out.end_section();
  };
  detail::emit_file(write_with_holes, file_tests::header_of(1), write_sections, {});
  file.close();
  EXPECT_EQ(detail::Container::open(path)->section(0).size(), zeros.size() - 1);
}

TEST_F(Gigabytes, LabelsTakeOneByteLessThanFourGiB) {
  const detail::Block zeros(gib);
  const auto text = [&](Word length) {
    return std::string_view(reinterpret_cast<const char*>(zeros.data()), length);
  };
  Labels labels;
  for (Word i = 0; i < 4; ++i) ASSERT_EQ(labels.add(text(gib - i)), i);
  EXPECT_THAT([&] { labels.add("six..."); }, test::fails_with<CapacityError>("4 GiB"));
  ASSERT_EQ(labels.add("five."), 4U);
  EXPECT_EQ(labels[4], "five.");
  EXPECT_EQ(labels[3].size(), gib - 3);
  EXPECT_EQ(labels.saved_bytes(), 4 * gib - 1 + 8 + 20);
}

}  // namespace
}  // namespace keyless::slow_tests
