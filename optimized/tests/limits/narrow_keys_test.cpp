// Integer keys with a bit beyond `key_bits`. The hash drops such a bit, so a call that forgot to
// look would take the key for one that is present.
#include "file/sandbox.hpp"
#include "maps/samples.hpp"

namespace keyless::limit_tests {
namespace {

using detail::Word;

/// Calls `check(key_bits, largest, beyond)`, where `beyond` is the largest key with one more bit
/// set.
void for_each_key_beyond(const std::function<void(unsigned, Word, Word)>& check) {
  for (const unsigned key_bits : {2, 8, 31, 32, 33, 63}) {
    const Word largest = (Word{1} << key_bits) - 1;
    for (const unsigned bit : {key_bits, std::max(key_bits, 32U), 63U}) {
      SCOPED_TRACE("key_bits " + std::to_string(key_bits) + ", bit " + std::to_string(bit));
      check(key_bits, largest, largest | Word{1} << bit);
    }
  }
}

void expect_too_wide(std::initializer_list<std::function<void()>> calls) {
  for (const auto& call : calls) {
    EXPECT_THAT(file_tests::message_of<ArgumentError>(call), testing::HasSubstr("key_bits is"))
        << "call " << &call - calls.begin();
  }
}

/// The map holds `largest`, with the 8-bit value 7.
void expect_only_the_narrow_key(const detail::ReadableMap<Word>& map, Word largest, Word beyond) {
  const std::array keys{beyond, largest};
  std::array<Word, 2> words{9, 9};
  std::array<std::byte, 2> bytes{};
  std::array<std::uint8_t, 2> found{};
  EXPECT_EQ(map.find(largest), 7U);
  EXPECT_EQ(map.find(beyond), std::nullopt);
  EXPECT_FALSE(map.find(beyond, std::span(bytes).first(1)));
  EXPECT_EQ(map.find_batch(keys, words, found), 1U);
  EXPECT_TRUE(words == (std::array<Word, 2>{0, 7}) && found[0] == 0 && found[1] == 1);
  EXPECT_EQ(map.find_batch(keys, bytes), 1U);
  EXPECT_EQ(map.size(), 1U);
}

void expect_refusals(detail::WritableMap<Word>& map, Word largest, Word beyond) {
  const std::array<Word, 2> keys{largest, beyond};
  const std::array<Word, 2> values{1, 2};
  map.insert(largest, 7);
  expect_too_wide({[&] { map.insert(beyond, 1); }, [&] { map.update(beyond, 1); },
                   [&] { map.insert_batch(keys, values); },
                   [&] { map.update_batch(keys, values); }});
  expect_only_the_narrow_key(map, largest, beyond);
}

TEST(KeysBeyondKeyBits, AreRefusedOrAbsentInTheTypedMaps) {
  for_each_key_beyond([](unsigned key_bits, Word largest, Word beyond) {
    const Options options{.capacity = 4, .value_bits = 8, .key_bits = key_bits, .seed = 1};
    const std::array<Word, 2> keys{largest, beyond};
    const std::array<std::byte, 2> bytes{};
    const auto byte = std::span(bytes).first(1);
    IncrementalMap<Word> incremental(options);
    DynamicMap<Word> dynamic(options);
    GrowingMap<Word> growing(options);
    StableMap<Word> stable(options);
    expect_refusals(incremental, largest, beyond);
    expect_refusals(dynamic, largest, beyond);
    expect_refusals(growing, largest, beyond);
    expect_refusals(stable, largest, beyond);
    expect_too_wide({[&] { dynamic.erase(beyond); }, [&] { dynamic.erase_batch(keys); },
                     [&] { growing.erase(beyond); }, [&] { growing.erase_batch(keys); },
                     [&] { stable.insert(beyond, byte); }, [&] { stable.update(beyond, byte); },
                     [&] { stable.insert_batch(keys, bytes); },
                     [&] { stable.update_batch(keys, bytes); }});
    EXPECT_TRUE(stable.view(beyond).empty());
    expect_only_the_narrow_key(dynamic, largest, beyond);
    expect_only_the_narrow_key(stable, largest, beyond);
    expect_only_the_narrow_key(std::move(growing).shrink(), largest, beyond);
  });
}

TEST(KeysBeyondKeyBits, AreRefusedOrAbsentInAnyMapAndInParts) {
  for_each_key_beyond([](unsigned key_bits, Word largest, Word beyond) {
    const std::array<Word, 2> keys{largest, beyond};
    for (const EngineKind engine : all_engines()) {
      const unsigned value_bytes = engine == EngineKind::stable ? 9 : 1;
      AnyMap map({engine, KeyKind::integer}, {4, 8 * value_bytes, key_bits, 0, 1});
      std::vector<std::byte> two(std::size_t{2} * value_bytes, std::byte{7});
      const auto one = std::span(two).first(value_bytes);
      map.insert(largest, one);
      const std::vector<std::byte> before = map.to_bytes();
      expect_too_wide({[&] { map.insert(beyond, one); }, [&] { map.insert(keys, two); },
                       [&] { map.update(beyond, one); }, [&] { map.update(keys, two); },
                       [&] { map.check(keys, two); }});
      if (map.erases()) expect_too_wide({[&] { map.erase(beyond); }, [&] { map.erase(keys); }});
      EXPECT_TRUE(map.to_bytes() == before);
      EXPECT_EQ(map.find(beyond, one), 0U);
      EXPECT_EQ(map.find(keys, two), 1U);
      EXPECT_TRUE(two.front() == std::byte{7} && two.back() == std::byte{0});
    }
    const Partition whole({EngineKind::dynamic, KeyKind::integer}, {4, 8, key_bits, 0, 1}, 1);
    MapPart part(whole, 1);
    std::array<std::uint32_t, 2> numbers{};
    expect_too_wide({[&] { whole.locate(keys, numbers); }, [&] { part.insert(keys, numbers); }});
    EXPECT_EQ(part.size(), 0U);
  });
}

}  // namespace
}  // namespace keyless::limit_tests
