#pragma once

#include <cstdint>
#include <string_view>

namespace keyless {

/// Where a map stands, and where its memory goes. The `_bytes` fields sum to `memory_bytes()`. The
/// manual's glossary explains the words.
struct Stats {
  unsigned rounds = 0;           ///< Rounds in the schedule.
  unsigned round = 0;            ///< The furthest round that any segment has reached, from 1.
  std::uint64_t collisions = 0;  ///< Keys in the collision set.
  std::string_view kernels;      ///< The word kernels in use: "portable" or "bmi2-avx2".

  std::uint64_t value_bytes = 0;        ///< `value_bits` for each key.
  std::uint64_t fingerprint_bytes = 0;  ///< The fingerprints of the current round.
  std::uint64_t reduction_bytes = 0;    ///< The universe-reducing functions.
  std::uint64_t collision_bytes = 0;    ///< The keys of the collision set.
  std::uint64_t offset_bytes = 0;       ///< `StableMap` only: offsets and round information.
  std::uint64_t bookkeeping_bytes = 0;  ///< Directories, headers and tables.
  std::uint64_t free_bytes = 0;         ///< Owned, and waiting for keys.
};

}  // namespace keyless
