// Sizes and offsets beyond 32 bits, on memory that is hardly touched and in files with holes. The
// tests that must fill gigabytes are in ../slow.
#include <sys/prctl.h>

#include "access.hpp"
#include "bits/bit_string.hpp"
#include "catalog.hpp"
#include "file/checksum.hpp"
#include "file/editions.hpp"
#include "file/layout.hpp"
#include "maps/samples.hpp"
#include "segments/census.hpp"
#include "segments/pool.hpp"

namespace keyless::detail {
namespace {

constexpr Word gib = Word{1} << 30;

class FourGiB : public testing::Test {
 protected:
  /// With huge pages, each byte that is touched would take 2 MiB.
  void SetUp() override {
    try {
      const Block trial(5 * gib);
    } catch (const std::bad_alloc&) {
      GTEST_SKIP() << "the system will not map 5 GiB";
    }
    if (prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0) != 0) GTEST_SKIP() << "huge pages stay on";
  }
  void TearDown() override { prctl(PR_SET_THP_DISABLE, 0, 0, 0, 0); }
};

struct BareSegment {
  std::span<std::uint8_t> part;
  Word size;

  friend Word bytes_beside_part(const BareSegment& segment) { return 2 * segment.size; }
};

TEST_F(FourGiB, APoolGivesEachSegmentItsOwnPart) {
  for (const auto& lengths : {std::array{2 * gib, 2 * gib + 4096, gib / 2},
                              std::array{4 * gib + 4096, Word{4096}, Word{4096}}}) {
    const Pool<BareSegment> pool(
        3, [&](std::uint32_t s) { return lengths[s]; },
        [](std::uint32_t, std::span<std::uint8_t> part) {
          return BareSegment{part, 2 * gib};
        });
    Word offset = 0;
    for (std::uint32_t s = 0; s < 3; offset += lengths[s++]) {
      ASSERT_TRUE(pool[s].part.data() == pool.block.data() + offset) << s;
      ASSERT_EQ(pool[s].part.size(), lengths[s]);
    }
    ASSERT_EQ(pool.block.size(), offset);
    EXPECT_EQ(std::exchange(pool[2].part.back(), 1), 0);
    EXPECT_EQ(pool.keys(), 6 * gib);
    EXPECT_EQ(pool.memory_bytes(), offset + 12 * gib);
  }
}

TEST_F(FourGiB, ABlockGrowsAndGivesPagesBack) {
  Block block(gib / 256);
  block.data()[9] = 7;
  block.grow(4 * gib + 1);
  ASSERT_EQ(block.size(), 4 * gib + 4096);
  EXPECT_EQ(block.data()[9], 7);
  block.data()[4 * gib] = 8;
  EXPECT_EQ(Block::discard({block.data(), block.size()}), block.size());
  EXPECT_EQ(block.data()[4 * gib], 0);
}

TEST_F(FourGiB, AStableMapKeepsItsValuesAllOverItsMemory) {
  const Shape shape{EngineKind::stable, KeyKind::integer, 9'000'000, 4096};
  for (const Plan& plan : {make_one_round_plan(shape), Plan{shape, 1, 64, {{9'000'000, 8}}}}) {
    auto map = Access::wrap<StableMap<Word>>(make_engine<Word>(plan, 1));
    std::array<Word, 64> value{};
    std::set<const std::byte*> places;
    for (Word key = 0; key < 1000; ++key) {
      value.fill(key);
      map.insert(key, std::as_bytes(std::span(value)));
      places.insert(map.view(key).data());
    }
    EXPECT_GT(static_cast<Word>(*places.rbegin() - *places.begin()), 4 * gib);
    for (Word key = 0; key < 1000; ++key) {
      ASSERT_TRUE(map.find(key, std::as_writable_bytes(std::span(value))));
      ASSERT_TRUE(value.front() == key && value.back() == key) << key;
    }
    EXPECT_GT(map.memory_bytes(), 512 * shape.capacity);
    EXPECT_LE(8 * map.memory_bytes(), budget_bits(plan));
    EXPECT_GE(map.stats().free_bytes, 512 * (shape.capacity - 1000));
    EXPECT_LT(map.stats().bookkeeping_bytes, shape.capacity);
  }
}

TEST_F(FourGiB, KeysMayLieFarIntoTheirText) {
  const Block text(4 * gib + 4096);
  std::memcpy(text.data() + 4 * gib - 2, "applepear", 9);
  const std::array offsets{4 * gib - 2, 4 * gib + 3, 4 * gib + 7};
  AnyMap map;
  map.insert({{reinterpret_cast<const char*>(text.data()), text.size()}, offsets},
             std::array{1, 2});
  std::array<int, 2> values{};
  map.find(std::array<std::string_view, 2>{"apple", "pear"}, values);
  EXPECT_THAT(values, testing::ElementsAre(1, 2));
}

/// The first section gains a hole, and so fails its checksum, but nothing here reads it.
TEST(FourGiBFile, HasItsLaterSectionsWhereItsTableSays) {
  const file_tests::Sandbox sandbox;
  file_tests::FileBytes bytes = save_bytes(file_tests::header_of(1), file_tests::write_sections);
  const Word hole = 4 * gib + 8;
  const Word header = header_length_of(bytes);
  const Word footer = bytes.size() - sizeof(Footer);
  const Word table = footer - 6 * sizeof(TableEntry);
  store(&bytes[table], Word{13} + hole);
  store(&bytes[footer + offsetof(Footer, file_bytes)], bytes.size() + hole);
  const Bytes summed = Bytes(bytes).subspan(table, footer + offsetof(Footer, checksum) - table);
  store(&bytes[footer + offsetof(Footer, checksum)],
        checksum_of(summed, record_at<Word>(bytes, header - checksum_bytes)));
  const auto* const start = reinterpret_cast<const char*>(bytes.data());
  std::ofstream(sandbox.path, std::ios::binary)
      .write(start, static_cast<std::streamsize>(header))
      .seekp(static_cast<std::streamoff>(header + hole))
      .write(start + header, static_cast<std::streamsize>(bytes.size() - header));

  const auto file = Container::open(sandbox.path);
  EXPECT_EQ(file->bytes().size(), bytes.size() + hole);
  EXPECT_EQ(file->section_bytes(0), 13 + hole);
  file->release(1);
  EXPECT_EQ(file->section(1).size(), 300'001U);
  EXPECT_GT(static_cast<Word>(file->section(4).data() - file->bytes().data()), hole);
}

TEST(FourGiBFigures, AHeaderHoldsCountsOfFortyBits) {
  FileHeader header = file_tests::header_of(~Word{1});
  header.plan.shape.capacity = header.plan.rounds[0].keys = 500 * gib + 1;
  header.plan.inherited = 400 * gib + 2;
  header.plan.reserved = 300 * gib + 3;
  header.size = 700 * gib + 4;
  const file_tests::FileBytes bytes = save_bytes(header, [](SectionWriter&) {});
  const FileHeader read = Container::parse(bytes)->header();
  EXPECT_TRUE(read.plan == header.plan && read.size == header.size && read.seed == header.seed);
}

TEST(FourGiBFigures, BudgetsOfHugeMapsAndOfTheirPartsAreAFewBitsAboveTheValues) {
  for (const EngineKind engine : all_engines()) {
    for (const Word keys : {gib, 4 * gib + 1, 1024 * gib}) {
      SCOPED_TRACE(std::string(name_of(engine)) + ", " + std::to_string(keys));
      const Options options{.capacity = keys, .value_bits = 64, .seed = 1};
      const auto plan = AnyMap::plan({engine}, options);
      EXPECT_GT(plan.budget_bits, 66 * keys);
      EXPECT_LT(plan.budget_bits, 82 * keys);
      if (engine == EngineKind::stable || engine == EngineKind::growing) continue;
      const Partition halves({engine}, options, 2);
      EXPECT_NEAR(16.0 * static_cast<double>(halves.budget_bytes(2)),
                  static_cast<double>(plan.budget_bits), static_cast<double>(keys) / 100);
    }
  }
}

TEST(FourGiBFigures, TheMostPartsShareOutTheMostSegments) {
  const std::uint32_t parts = max_segments - 1;
  for (const std::uint32_t number : {1U, 1025U, parts - 1, parts}) {
    const SegmentRange range = Part{number, parts}.segments(max_segments);
    EXPECT_EQ(range.first, number - 1);
    EXPECT_EQ(range.count, number == parts ? 2U : 1U);
    EXPECT_EQ(Part::number_of(range.first, max_segments, parts), number);
  }
}

TEST(FourGiBFigures, StatsAddUp) {
  const Census census{0, 5 * gib, 48 * gib, 56 * gib, 64 * gib, 72 * gib, 80 * gib, 88 * gib};
  const Stats stats = census.finish({}, 63 * gib, KernelSet::portable);
  const std::array figures{stats.collisions,      stats.value_bytes,      stats.fingerprint_bytes,
                           stats.reduction_bytes, stats.collision_bytes,  stats.offset_bytes,
                           stats.free_bytes,      stats.bookkeeping_bytes};
  for (std::size_t i = 0; i < figures.size(); ++i) EXPECT_EQ(figures[i], (5 + i) * gib) << i;
}

}  // namespace
}  // namespace keyless::detail
