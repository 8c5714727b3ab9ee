// The small growing maps and the rows that this folder's tests share.
#pragma once

#include <keyless/keyless.hpp>

#include "access.hpp"
#include "file/sandbox.hpp"
#include "golden/specimen.hpp"
#include "maps/samples.hpp"

namespace keyless::growing_tests {

using detail::Access;
using detail::Word;

/// A growing map whose segments split every few hundred keys, and whose seed is 1.
template <class Key>
GrowingMap<Key> in_small_segments(const Options& options) {
  using View = golden::ViewOf<Key>;
  detail::Plan plan =
      detail::make_plan(detail::shape_of(EngineKind::growing, detail::kind_of<View>, options));
  plan.growth.max_buckets = 8;
  return Access::wrap<GrowingMap<Key>>(detail::make_engine<View>(plan, 1));
}

template <class Key>
std::vector<std::uint8_t> bytes_of(const detail::WritableMap<Key>& map) {
  return golden::Specimen<Key>::bytes_of(Access::engine(map));
}

/// Distinct keys, whose values get wider down the rows, up to 32 bits.
template <class Key>
struct Rows {
  std::vector<Key> keys;
  std::vector<Word> values;

  explicit Rows(Word count) {
    for (Word i = 0; i < count; ++i) {
      if constexpr (std::same_as<Key, Word>) {
        keys.push_back(i * 7);
      } else {
        keys.push_back("key " + std::to_string(i));
      }
      values.push_back(i * i % (Word{1} << 32));
    }
  }

  void insert_into(detail::WritableMap<Key>& map, Word first, Word end,
                   unsigned threads = 1) const {
    map.insert_batch(std::span(keys).subspan(first, end - first),
                     std::span(values).subspan(first, end - first), threads);
  }

  /// The map holds exactly these rows.
  template <class Map>
  void expect_in(const Map& map, Word first, Word end) const {
    if constexpr (std::derived_from<Map, detail::WritableMap<Key>>) {
      Access::engine(map).check_invariants();
    }
    ASSERT_EQ(map.size(), end - first);
    const auto own = std::span(keys).subspan(first, end - first);
    std::vector<Word> got(own.size());
    std::vector<Word> found(own.size());
    map.get_batch(own, got);
    ASSERT_EQ(map.find_batch(own, found), own.size());
    ASSERT_TRUE(got == found && std::equal(got.begin(), got.end(), values.begin() + first));
    for (Word i = first; i < end; i += 17) ASSERT_EQ(map.get(keys[i]), values[i]);
    for (Word i = first; i < end; i += 17) ASSERT_EQ(map.find(keys[i]), values[i]);
  }
};

}  // namespace keyless::growing_tests
