#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <keyless/checked_map.hpp>
#include <keyless/keyless.hpp>

#include "model/keys.hpp"

namespace keyless::differential {
namespace {

template <class Map>
concept Erases = requires(Map map) {
  map.erase({});
};

template <class Map>
class CheckedMapTest : public testing::Test {
 protected:
  static constexpr Options options{.capacity = 200, .value_bits = 8, .seed = 3};

  static typename Map::key_type key(Key number) {
    if constexpr (std::same_as<typename Map::key_type, std::string>) {
      return spelling(number);
    } else {
      return number;
    }
  }
};

using CheckedTypes =
    testing::Types<IncrementalMap<std::uint64_t>, StableMap<std::string>, DynamicMap<std::string>>;
TYPED_TEST_SUITE(CheckedMapTest, CheckedTypes, );

TYPED_TEST(CheckedMapTest, StopsTheUpdateThatAPlainMapWouldTake) {
  TypeParam plain(this->options);
  CheckedMap<TypeParam> checked(this->options);
  static_assert(Erases<CheckedMap<TypeParam>> == Erases<TypeParam>);
  for (Key number = 0; number < 200; ++number) {
    plain.insert(this->key(number), number);
    checked.insert(this->key(number), number);
  }
  Key impostor = 200;
  while (!plain.update(this->key(impostor), 255)) ++impostor;

  EXPECT_THROW(checked.update(this->key(impostor), 255), ArgumentError);
  for (Key number = 0; number < 200; ++number) EXPECT_EQ(checked.get(this->key(number)), number);
  EXPECT_TRUE(checked.update(this->key(7), 9));
  EXPECT_EQ(checked.find(this->key(7)), 9U);
  EXPECT_EQ(checked.memory_bytes(), plain.memory_bytes());
}

TYPED_TEST(CheckedMapTest, ARefusedInsertAddsNoKeyAndLosesNone) {
  CheckedMap<TypeParam> map(this->options);
  const std::vector keys{this->key(1), this->key(2), this->key(2)};
  map.insert(keys[0], 1);
  EXPECT_THROW(map.insert(keys[0], 256), ArgumentError);
  EXPECT_THROW(map.insert(keys[1], 256), ArgumentError);
  EXPECT_THROW(map.insert_batch(keys, std::vector<Value>{1, 2, 256}), ArgumentError);
  EXPECT_TRUE(map.update(keys[0], 5));
  EXPECT_THROW(map.update(keys[1], 5), ArgumentError);

  map.insert_batch(keys, std::vector<Value>{1, 2, 3});
  EXPECT_TRUE(map.update(keys[1], 5));
}

TYPED_TEST(CheckedMapTest, TakesOverAMapWithItsKeys) {
  TypeParam plain(this->options);
  plain.insert(this->key(1), 1);
  CheckedMap map(std::move(plain), std::vector{this->key(1)});
  EXPECT_TRUE(map.update(this->key(1), 2));
  EXPECT_EQ(map.unchecked().get(this->key(1)), 2U);
  EXPECT_THROW(map.update(this->key(2), 2), ArgumentError);
}

TEST(CheckedWideValues, GoInAndOutAsBytes) {
  CheckedMap<StableMap<std::uint64_t>> map({.capacity = 10, .value_bits = 72});
  const std::vector<std::byte> one(9, std::byte{1});
  const std::vector<std::byte> two(18, std::byte{2});
  map.insert(1, one);
  map.insert_batch(std::vector<std::uint64_t>{2, 3}, two);
  EXPECT_TRUE(map.update(3, one));
  EXPECT_THAT(map.view(3), testing::ElementsAreArray(one));
  EXPECT_THROW(map.update(4, one), ArgumentError);
}

template <class Map>
concept Viewable = requires {
  std::declval<Map>().view(1);
};
static_assert(Viewable<CheckedMap<StableMap<std::uint64_t>>&> &&
              !Viewable<CheckedMap<StableMap<std::uint64_t>>>);

TEST(CheckedErase, NamesTheAbsentKey) {
  using testing::StrEq;
  using testing::ThrowsMessage;
  CheckedMap<DynamicMap<std::string>> map({.capacity = 10, .value_bits = 8});
  const std::string key("a\0\"", 3);
  map.insert(key, 1);
  map.insert(key, 2);
  EXPECT_TRUE(map.erase(key));
  EXPECT_THAT([&] { map.erase(key); },
              ThrowsMessage<ArgumentError>(StrEq(R"(erase of the absent key "a\x00\x22")")));
  EXPECT_THROW(map.update(key, 1), ArgumentError);
}

}  // namespace
}  // namespace keyless::differential
