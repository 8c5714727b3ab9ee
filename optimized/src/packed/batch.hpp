// Batches run as pipelines: each stage works on a key whose memory the stage before asked for some
// keys ago, so that the cache misses of many keys overlap.
#pragma once

#include "packed/insert.hpp"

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
      flight.site = unchecked_site(*flight.segment, bucket, flight.key);
      prefetch(flight.site.bits + flight.site.position / 8);
      prefetch(flight.site.bits + flight.site.position / 8 + 8);
    }
    if (const std::size_t i = step - 3 * lag; i < count) {
      const ValueSite site = flights[i % ring].site;
      out[i] = load_field(site.bits, site.position, value_bits);
    }
  }
}

/// Fetches a bucket's front, and a guess at the entries that an insert in this slot will move.
KEYLESS_INLINE void prefetch_for_insert(const Segment& segment, const Location& key) {
  const std::span<const std::uint8_t> bucket = segment.arena.bucket(key.bucket);
  const Word back = std::min((segment.size * segment.back_bytes_per_key) >> 32, bucket.size());
  const std::uint8_t* end = bucket.data() + bucket.size();
  const std::uint8_t* lowest = end - back - 24;
  const std::uint8_t* highest = end - back * slot_of(key.remainder) / slots_per_bucket + 32;
  prefetch(bucket.data());
  prefetch(bucket.data() + 28);
  prefetch(lowest);
  prefetch(std::min(lowest + 64, highest));
  prefetch(std::min(lowest + 128, highest));
  prefetch(std::min(lowest + 192, highest));
  prefetch(highest);
}

/// Once the front has arrived, it tells whether the insert is likely to push other buckets.
template <class K>
KEYLESS_INLINE void prefetch_for_push(const Segment& segment, const Location& key) {
  if (!segment.arena.is_tight()) return;
  const Bucket<K> bucket = segment.bucket<K>(key.bucket);
  if (bucket.size().bits() + segment.layout.entry_bits + 4 <= bucket.end_bit()) return;
  segment.arena.prefetch_for_widening(key.bucket);
}

template <class KeyView>
struct InsertJob {
  const Plan* plan;
  const Locator* locator;
  Segment* segments;
  std::span<const KeyView> keys;
  std::span<const std::uint64_t> values;
  std::uint32_t first_segment;  // the job inserts only the keys of these segments
  std::uint32_t segment_count;
  std::uint64_t* map_size;  // shared by all jobs
};

template <class K, class KeyView>
KEYLESS_INLINE void insert_pipelined(const InsertJob<KeyView>* given) {
  constexpr std::size_t lag = 12;
  struct Pending {
    Location key;
    Word value;
  };
  std::array<Pending, 8 * lag> queue;
  const InsertJob<KeyView> job = *given;
  const Locator locator = *job.locator;
  SizeTally tally{job.map_size};
  std::size_t queued = 0;

  for (std::size_t next = 0; next < job.keys.size();) {
    // A key of another job is overwritten rather than skipped: that branch could not be predicted.
    for (; queued < queue.size() && next < job.keys.size(); ++next) {
      const Location key = locator.locate(job.keys[next]);
      queue[queued] = {key, job.values[next]};
      queued += key.segment - job.first_segment < job.segment_count ? 1 : 0;
    }
    const std::size_t ready = next < job.keys.size() ? queued - 2 * lag : queued;
    for (std::size_t i = 0; i < ready; ++i) {
      if (i + 2 * lag < queued) {
        const Location& key = queue[i + 2 * lag].key;
        job.segments[key.segment].arena.prefetch_directory(key.bucket);
      }
      if (i + lag < queued) {
        const Location& key = queue[i + lag].key;
        prefetch_for_insert(job.segments[key.segment], key);
      }
      if (i + lag / 2 < queued) {
        const Location& key = queue[i + lag / 2].key;
        prefetch_for_push<K>(job.segments[key.segment], key);
      }
      const Pending& pending = queue[i];
      Segment& segment = job.segments[pending.key.segment];
      const Inserted result = insert<K>(segment, *job.plan, pending.key, pending.value, true);
      tally.added += result == Inserted::added ? 1 : 0;
    }
    std::copy(queue.begin() + ready, queue.begin() + queued, queue.begin());
    queued -= ready;
  }
}

}  // namespace keyless::detail
