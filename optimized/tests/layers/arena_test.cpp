#include "memory/arena.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "hash/mixer.hpp"

namespace keyless::detail {
namespace {

/// Buckets whose first 32 bits give their two lengths. Every other bit is a function of its place.
class ToyArena final : public BucketSizer {
 public:
  ToyArena(Word buckets, Word content_bytes)
      : storage_(Arena::storage_bytes(buckets, content_bytes)),
        arena({storage_.data(), storage_.size()}, buckets) {
    arena.fill(std::array<std::uint8_t, 4>{32, 0, 0, 0}, *this);
  }

  [[nodiscard]] BucketSize measure(const std::uint8_t* bucket) const override {
    ++measures;
    return {load<std::uint16_t>(bucket), load<std::uint16_t>(bucket + 2)};
  }

  void extend(Word b, Word front_bits, Word back_bits) {
    const BucketSize old = measure(arena.bucket(b).data());
    const BucketSize size{old.front_bits + front_bits, old.back_bits + back_bits};
    arena.widen(b, size.bytes(), *this);
    const std::span<std::uint8_t> bytes = arena.bucket(b);
    store_field(bytes.data(), 0, 32, size.front_bits | (size.back_bits << 16));
    for (Word i = old.front_bits; i < size.front_bits; ++i)
      store_field(bytes.data(), i, 1, bit(b, i));
    for (Word i = old.back_bits; i < size.back_bits; ++i) {
      store_field(bytes.data(), 8 * bytes.size() - 1 - i, 1, bit(~b, i));
    }
  }

  [[nodiscard]] Word wrong_bits(const Arena& copy) const {
    Word wrong = 0;
    for (Word b = 0; b < copy.buckets(); ++b) {
      const std::span<const std::uint8_t> bytes = copy.bucket(b);
      const BucketSize size = measure(bytes.data());
      for (Word i = 32; i < size.front_bits; ++i)
        wrong += load_field(bytes.data(), i, 1) ^ bit(b, i);
      for (Word i = 0; i < size.back_bits; ++i) {
        wrong += load_field(bytes.data(), 8 * bytes.size() - 1 - i, 1) ^ bit(~b, i);
      }
    }
    return wrong;
  }

 private:
  static Word bit(Word stream, Word i) { return random_word(stream, i) & 1; }
  Block storage_;

 public:
  Arena arena;
  mutable Word measures = 0;
};

TEST(Arena, KeepsEveryBitThroughPushesGrowthAndPacking) {
  for (const Word buckets : {1, 2, 15, 16, 17, 100}) {
    ToyArena toy(buckets, 40 * buckets);
    for (Word i = 0; i < 60 * buckets; ++i) {
      toy.extend(random_word(1, i) % buckets, random_word(2, i) % 5, random_word(3, i) % 30);
    }
    EXPECT_EQ(toy.wrong_bits(toy.arena), 0U);
    EXPECT_GT(toy.arena.content_bytes(), 40 * buckets);

    std::vector<std::uint8_t> file(bit_string_margin);
    toy.arena.pack(toy,
                   [&](auto bucket) { file.insert(file.end(), bucket.begin(), bucket.end()); });
    const std::size_t bytes = file.size() - bit_string_margin;
    file.resize(file.size() + bit_string_margin);
    const std::span<const std::uint8_t> packed(file.data() + bit_string_margin, bytes);
    EXPECT_EQ(toy.wrong_bits(Arena(packed, buckets, toy)), 0U);
    ToyArena loaded(buckets, 4 * buckets);
    loaded.arena.unpack(packed, loaded);
    EXPECT_EQ(toy.wrong_bits(loaded.arena), 0U);
  }
}

TEST(Arena, FillsToItsLastByteWithoutGrowingAndWithFewMoves) {
  constexpr Word buckets = 2000;
  constexpr Word inserts = 50 * buckets;
  ToyArena toy(buckets, 4 * buckets + 4 * inserts);
  for (Word i = 0; i < inserts; ++i) toy.extend(random_word(4, i) % buckets, 0, 32);
  EXPECT_EQ(toy.arena.extra_bytes(), 0);
  EXPECT_LT(toy.measures, 4 * inserts);
  EXPECT_EQ(toy.wrong_bits(toy.arena), 0U);
  toy.arena.ensure_free(1, toy);
  EXPECT_GT(toy.arena.extra_bytes(), 0);
}

TEST(Arena, SurvivesAllTheWeightOnOneEnd) {
  constexpr Word buckets = 400;
  constexpr Word steps = (Arena::max_bucket_bytes - 4) / 8;
  for (const Word first : {Word{0}, buckets - 40}) {
    ToyArena toy(buckets, 100 * buckets);
    for (Word i = 0; i < 40 * steps; ++i) toy.extend(first + i / steps, 3, 61);
    EXPECT_EQ(toy.wrong_bits(toy.arena), 0U);
    EXPECT_LT(toy.measures, 40 * steps * buckets / 8) << "each insert should not cost a pass";
  }
}

TEST(Block, IsZeroedAndGivesPagesBack) {
  const Block block(Block::large_bytes + 1);
  EXPECT_EQ(block.size(), Block::large_bytes + Block::page_bytes);
  EXPECT_EQ(block.data()[block.size() - 1], 0);
  std::fill_n(block.data(), block.size(), 1);
  const Word freed = Block::discard({block.data() + 1, block.size() - 2});
  EXPECT_EQ(freed, static_cast<Word>(std::count(block.data(), block.data() + block.size(), 0)));
  EXPECT_GT(freed, block.size() / 2);
  EXPECT_EQ(block.data()[0] + block.data()[block.size() - 1], 2);
}

}  // namespace
}  // namespace keyless::detail
