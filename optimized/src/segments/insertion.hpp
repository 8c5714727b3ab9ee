// How inserts into segments add up to a map's size.
#pragma once

#include <atomic>
#include <cstdint>

namespace keyless::detail {

enum class Inserted { added, replaced, refused };

/// Counts a job's new keys, and adds them to the map's size however the job ends.
struct SizeTally {
  std::uint64_t* map_size;
  std::uint64_t added = 0;

  ~SizeTally() { std::atomic_ref(*map_size).fetch_add(added, std::memory_order_relaxed); }
};

}  // namespace keyless::detail
