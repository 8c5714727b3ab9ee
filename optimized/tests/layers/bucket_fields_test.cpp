// The fields that the teaching page shows are the bucket's own bits, under the right names.
#include <gmock/gmock.h>

#include <map>

#include "catalog.hpp"
#include "packed/snapshot.hpp"

namespace keyless::detail::packed {
namespace {

void expect_fields_of_one_bucket(unsigned fingerprint_bits) {
  const Shape shape{EngineKind::incremental, KeyKind::integer, 56, 7};
  const auto engine = make_engine<std::uint64_t>({shape, 1, 1, {{56, fingerprint_bits}}}, 1);
  for (std::uint64_t key = 0; key < 56; ++key) ASSERT_TRUE(engine->insert(key, key));
  const SegmentSnapshot state = snapshot(*engine, 0);
  ASSERT_FALSE(state.collisions.empty());

  std::map<std::string, BucketField> fields;
  std::uint64_t end = 0;
  std::uint64_t bits = 0;
  int gaps = 0;
  for (const BucketField& field : bucket_fields(*engine, 0, 0)) {
    EXPECT_GT(field.bits, 0U) << field.name;
    EXPECT_GE(field.position, end) << field.name;
    gaps += field.position > end ? 1 : 0;
    end = field.position + field.bits;
    bits += field.bits;
    EXPECT_TRUE(fields.emplace(field.name, field).second) << field.name;
  }
  EXPECT_LE(gaps, 1);
  EXPECT_EQ(bits, state.used_bits);

  const auto field = [&](const std::string& name, std::size_t i) {
    return fields.at(name + ' ' + std::to_string(i));
  };
  std::uint64_t slots = 0;
  std::uint64_t trie_bits = 1;
  for (std::size_t i = 0; i < state.fingerprints.size(); ++i) {
    const StoredFingerprint& stored = state.fingerprints[i];
    const std::uint64_t slot = stored.fingerprint >> fingerprint_bits;
    slots |= std::uint64_t{1} << slot;
    trie_bits += field("code", i).bits;
    EXPECT_EQ(field("code", i).bits, stored.split ? *stored.split + 2 : 1);
    EXPECT_EQ(field("value", i).content, stored.value);
    if (fingerprint_bits == 0) continue;
    EXPECT_EQ(slot << fingerprint_bits | field("prefix", i).content, stored.fingerprint);
  }
  for (std::size_t i = 0; i < state.collisions.size(); ++i) {
    EXPECT_EQ(field("tag", i).bits, 8U);
    EXPECT_EQ(field("collision value", i).content, state.collisions[i].value);
  }
  EXPECT_EQ(fields.at("trie length").content, trie_bits);
  EXPECT_EQ(fields.at("collision count").content, state.collisions.size());
  EXPECT_EQ(fields.at("spill flag").content, 0U);
  EXPECT_EQ(fields.at("occupied slots").content, slots);
  EXPECT_EQ(fields.at("closing bit").content, 1U);
}

TEST(BucketFields, CoverTheBucketAndAgreeWithItsSnapshot) {
  expect_fields_of_one_bucket(0);
  expect_fields_of_one_bucket(2);
}

}  // namespace
}  // namespace keyless::detail::packed
