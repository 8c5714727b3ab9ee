#pragma once

#include "packed/insert_queue.hpp"

namespace keyless::detail {

/// One thread's part of a batch. It hashes every key, and inserts those of its own segments.
template <class KeyView>
struct InsertJob {
  const Plan* plan;
  const Locator* locator;
  Segment* segments;
  std::span<const KeyView> keys;
  std::span<const std::uint64_t> values;
  std::uint32_t first_segment;
  std::uint32_t segment_count;
  std::uint64_t* map_size;  // shared by all jobs
};

template <class K, class KeyView>
KEYLESS_INLINE void insert_batch(const InsertJob<KeyView>* given) {
  const InsertJob<KeyView> job = *given;
  const Locator locator = *job.locator;
  SizeTally tally{job.map_size};
  InsertQueue queue(job.segments, *job.plan, tally.added, nullptr);
  std::array<Pair, 16> own;

  for (std::size_t next = 0; next < job.keys.size();) {
    // A key of another job is overwritten rather than skipped: that branch could not be predicted.
    std::size_t count = 0;
    for (; count < own.size() && next < job.keys.size(); ++next) {
      const Location key = locator.locate(job.keys[next]);
      own[count] = {key, job.values[next]};
      count += key.segment - job.first_segment < job.segment_count ? 1 : 0;
    }
    for (std::size_t i = 0; i < count; ++i) queue.push<K>(own[i].key, own[i].value);
  }
  queue.drain<K>();
}

}  // namespace keyless::detail
