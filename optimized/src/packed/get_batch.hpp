// A batch of queries runs as a pipeline: each stage works on a key whose memory the stage before
// asked for some keys ago, so that the cache misses of many keys overlap.
#pragma once

#include "packed/query.hpp"

namespace keyless::detail {

/// `Table` has `locator`, `value_bits` and `segment(index)`.
template <class K, class KeyView, class Table>
KEYLESS_INLINE void get_pipelined(const Table* table, std::span<const KeyView> keys,
                                  std::span<std::uint64_t> out) {
  constexpr std::size_t lag = 16;
  constexpr std::size_t ring = 4 * lag;
  struct InFlight {
    Location key;
    const Segment* segment;
    std::span<std::uint8_t> bucket;
    ValueSite site;
  };
  std::array<InFlight, ring> flights;
  const Locator locator = table->locator;
  const Word value_bits = table->value_bits;
  const std::size_t count = keys.size();

  // Indices before the start wrap around, and fail the test against `count`.
  for (std::size_t step = 0; step < count + 3 * lag; ++step) {
    if (step < count) {
      InFlight& flight = flights[step % ring];
      flight.key = locator.locate(keys[step]);
      flight.segment = &table->segment(flight.key.segment);
      flight.segment->arena.prefetch_directory(flight.key.bucket);
    }
    if (const std::size_t i = step - lag; i < count) {
      InFlight& flight = flights[i % ring];
      flight.bucket = flight.segment->arena.bucket(flight.key.bucket);
      prefetch(flight.bucket.data());
      prefetch(flight.bucket.data() + 28);
    }
    if (const std::size_t i = step - 2 * lag; i < count) {
      InFlight& flight = flights[i % ring];
      const Bucket<K> bucket(flight.bucket, flight.segment->layout);
      if (Word entry; bucket.quick_candidate(flight.key.remainder, entry)) [[likely]] {
        flight.site = {bucket.data(), bucket.value_position(entry)};
      } else {
        flight.site = K::template run<unchecked_site<K>>(flight.segment, &flight.key);
      }
      prefetch(flight.site.bits + flight.site.position / 8);
      prefetch(flight.site.bits + flight.site.position / 8 + 8);
    }
    if (const std::size_t i = step - 3 * lag; i < count) {
      const ValueSite site = flights[i % ring].site;
      out[i] = load_field(site.bits, site.position, value_bits);
    }
  }
}

}  // namespace keyless::detail
