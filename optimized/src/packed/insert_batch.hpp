// The loop that inserts a batch of keys into packed segments, on one of the batch's threads.
#pragma once

#include "packed/insert_queue.hpp"

namespace keyless::detail::packed {

/// One thread's part of a batch. It hashes every key, and inserts those of its own segments.
template <class Locator, class KeyView>
struct InsertJob {
  const Plan* plan;
  const Locator* locator;
  std::span<const KeyView> keys;
  std::span<const std::uint64_t> values;
  std::span<Segment> segments;  // its own
  std::uint32_t first_segment;  // the number of the first of them
  std::uint64_t* map_size;      // shared by all jobs
};

/// The `Upkeep` of segments that take any insert as they are.
struct NoUpkeep {
  static constexpr bool is_due(const Segment&, Word) { return false; }
  static void perform(Segment&, Word) {}
};

/// If `upkeep.is_due(segment, value)`, then `upkeep.perform(segment, value)` runs before that
/// insert, and after all earlier ones.
template <class K, class Job, class Upkeep>
KEYLESS_INLINE void insert_batch(const Job* given, Upkeep upkeep) {
  const Job job = *given;
  const auto locator = *job.locator;
  SizeTally tally{job.map_size};
  InsertQueue queue(job.segments.data(), *job.plan, tally.added, nullptr);
  std::array<Pair, 16> own;

  for (std::size_t next = 0; next < job.keys.size();) {
    // A key of another job is overwritten rather than skipped: that branch could not be predicted.
    std::size_t count = 0;
    for (; count < own.size() && next < job.keys.size(); ++next) {
      Location key = locator.locate(job.keys[next]);
      key.segment -= job.first_segment;
      own[count] = {key, job.values[next]};
      count += key.segment < job.segments.size() ? 1 : 0;
    }
    for (std::size_t i = 0; i < count; ++i) {
      Segment& segment = job.segments[own[i].key.segment];
      if (upkeep.is_due(segment, own[i].value)) [[unlikely]] {
        queue.drain<K>();
        upkeep.perform(segment, own[i].value);
      }
      queue.push<K>(own[i].key, own[i].value);
    }
  }
  queue.drain<K>();
}

}  // namespace keyless::detail::packed
