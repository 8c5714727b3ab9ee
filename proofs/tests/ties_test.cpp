// Code that is not a template, or not C++, held to the templates that are proved.
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "catalog.hpp"
#include "growing/budget.hpp"
#include "packed/trie_code.hpp"

namespace keyless::detail {
namespace {

TEST(Ties, TheLocatorIsMixScaleScaleAndMask) {
  std::mt19937_64 random(1);
  for (const unsigned key_bits : {24, 40, 64}) {
    for (const Word capacity : {1, 1'000, 10'000'000}) {
      const Plan plan = make_plan({.capacity = capacity, .value_bits = 8, .key_bits = key_bits});
      const Locator locator(plan, random());
      for (int i = 0; i < 1000; ++i) {
        const Word key = random() & field_mask<Word>(key_bits);
        const auto segment = scale<Word>(locator.mixer().mix(key), plan.segments);
        const auto bucket = scale<Word>(segment.fraction, plan.buckets);
        const Location location = locator.locate(key);
        ASSERT_EQ(location.segment, segment.whole);
        ASSERT_EQ(location.bucket, bucket.whole);
        ASSERT_EQ(location.remainder, bucket.fraction & (~Word{0} << (64 - remainder_bits(plan))));
      }
    }
  }
}

template <class K>
void expect_proved_kernels() {
  std::mt19937_64 random(2);
  for (int i = 0; i < 20'000; ++i) {
    Word word = random();
    for (int thinned = 0; thinned < i % 4; ++thinned) word &= random();
    word = i % 8 < 4 ? word : ~word;
    ASSERT_EQ(K::count(word), count_ones(word));
    ASSERT_EQ(K::rank(word, i / 8 % 64), rank_of<Word>(word, i / 8 % 64));
    const Word mask =
        Word{1} << random() % 64 | Word{1} << random() % 64 | Word{1} << random() % 64;
    ASSERT_EQ(K::extract(word, mask), extract_three(word, mask));
    if (word == 0) continue;
    const Word rank = random() % count_ones(word);
    ASSERT_EQ(K::select(word, rank), select_one(word, rank));
    ASSERT_EQ(K::deposit_one(Word{1} << rank, word), Word{1} << select_one(word, rank));
    ASSERT_EQ(K::deposit_one(Word{2} << (count_ones(word) - 1), word), 0U);
  }
}

TEST(Ties, TheCpusInstructionsAgreeWithTheProvedKernels) {
  with_kernels(best_kernel_set(), []<class K>(K) { expect_proved_kernels<K>(); });
}

/// Rows of fewer than `exact_below` bytes are compared, and longer ones may contain anything.
template <class K>
void expect_proved_compare(Word exact_below) {
  std::mt19937_64 random(3);
  for (Word byte = 0; byte < 256; ++byte) {
    for (Word first = 0; first <= 16; ++first) {
      // Before `first`, each byte differs in one bit. After it, half are equal.
      std::array<std::uint8_t, 16> row{};
      for (Word i = 0; i < row.size(); ++i) {
        const bool equal = i == first || (i > first && random() % 2 == 0);
        row[i] = static_cast<std::uint8_t>(equal ? byte : byte ^ Word{1} << random() % 8);
      }
      bool found = false;
      for (Word count = 0; count < 256; ++count) {
        ASSERT_EQ(found, first < std::min<Word>(count, row.size()));
        ASSERT_EQ(K::may_contain(row.data(), count, byte), found || count >= exact_below);
        if (count >= row.size()) continue;
        const Word equal = equal_bytes<Word>(load(row.data() + count / 8 * 8), byte);
        found = found || ((equal >> count % 8 * 8) & 0xff) != 0;
      }
    }
  }
}

TEST(Ties, MayContainAgreesWithTheProvedCompare) {
  for (const KernelSet set : {KernelSet::portable, best_kernel_set()}) {
    with_kernels(
        set, []<class K>(K) { expect_proved_compare<K>(K::set == KernelSet::portable ? 8 : 16); });
  }
}

TEST(Ties, WalkRunReadsTheProvedTable) {
  Word codes = 0;
  for (Word code = 0; code < packed::short_tries.size(); ++code) {
    const packed::ShortTrie trie = packed::short_tries[code];
    if (code != 0 && trie.depths == 0) continue;
    ++codes;
    std::array<std::uint8_t, 16> bits{};
    store(bits.data(), 1 | code << 1 | Word{2} << std::bit_width(code));
    for (Word path = 0; path < Word{1} << packed::short_path_bits; ++path) {
      const Word remainder = path << (64 - packed::slot_bits - packed::short_path_bits);
      ASSERT_EQ(packed::walk_run<PortableKernels>(bits.data(), {0, 0}, remainder),
                (trie.leaves >> 2 * extract_three<Word>(path, trie.depths)) & 3);
    }
  }
  EXPECT_GT(codes, 100U);
}

TEST(Ties, AGrowingSegmentGetsItsAllowanceAtMostAndThatIsWithinThePromise) {
  using namespace growing;
  std::mt19937_64 random(4);
  const Plan plan = make_plan({.engine = EngineKind::growing, .value_bits = 32});
  int fitting = 0;
  for (int i = 0; i < 20'000; ++i) {
    const Word keys = 100'000 + random() % 2'000'000;
    const auto depth = static_cast<unsigned>(random() % 16);
    const Word buckets = keys / 40;
    const double promise = std::max(36 - std::log2(static_cast<double>(keys << depth)) + 8.5, 11.0);
    const Word allowance = allowance_bytes(plan, depth, keys, 32);
    const Word parts = 32 * bit_parts + promised_parts(plan, keys << depth) - margin_parts;
    ASSERT_EQ(allowance, keys * parts / (8 * bit_parts));
    ASSERT_LE(static_cast<double>(promised_parts(plan, keys << depth)), promise * bit_parts);

    const Word content = allowance - random() % (keys / 4);
    const Word least = Arena::storage_bytes(
        buckets, content + keys * least_free_parts / (8 * bit_parts) + safety_bytes);
    if (Block::size_for(least) > allowance) continue;
    ++fitting;
    ASSERT_LE(storage_bytes(plan, depth, buckets, keys, 32, content), allowance);
  }
  EXPECT_GT(fitting, 5000);
}

TEST(Ties, AGrowingSegmentGetsTheMostStorageAtTheCeiling) {
  std::mt19937_64 random(5);
  for (int i = 0; i < 20'000; ++i) {
    const auto depth = static_cast<unsigned>(random() % 16);
    const Word keys = 100'000 + random() % 2'000'000;
    const auto check_bits = static_cast<unsigned>(random() % 10);
    const Plan plan =
        make_plan({EngineKind::growing, KeyKind::integer, keys << depth, 32, 64, check_bits});
    const Word content = keys * (Word{8} * (36 + check_bits) + random() % 64) / 64;
    const auto at_most = [&](Word most) { return most - (random() % (most / 2) >> random() % 20); };
    const Word earlier_keys = at_most(keys);
    const Word earlier_content = at_most(content);
    ASSERT_LE(growing::storage_bytes(plan, depth, keys / 40, earlier_keys, 32, earlier_content),
              growing::storage_bytes(plan, depth, keys / 40, keys, 32, content));
  }
}

TEST(Ties, EveryMaskOfALongMoveIsRight) {
  for (Word count = 0; count <= bit_moves::chunk_bits; ++count) {
    for (Word bit = 0; bit < bit_moves::chunk_bits; ++bit) {
      ASSERT_EQ((bit_moves::chunk_below(count).words[bit / 64] >> bit % 64) & 1,
                bit < count ? 1U : 0U);
    }
  }
}

}  // namespace
}  // namespace keyless::detail
