// A bucket's body unpacked, for whatever reads or rewrites all of it.
#pragma once

#include "stable/bucket.hpp"

namespace keyless::detail::stable {

/// K_b
struct Fingerprints {
  Word t = 0;
  Word count = 0;
  std::array<Word, max_fingerprints> cells;

  [[nodiscard]] std::span<Word> all() { return {cells.data(), count}; }
};

struct Contents {
  Fingerprints fingerprints;
  Word keys = 0;
  /// Those of the fingerprints, then those of the collisions.
  std::array<TinyPointer, max_fingerprints + max_collisions> pointers;
};

// The bucket may hold anything, if it is as long as its header says. Each throws `FormatError`
// unless the part that it reads is well formed.
void unpack_fingerprints(const BucketFrame& bucket, Fingerprints& out);
void unpack(const BucketFrame& bucket, Contents& out);

/// Replaces the bucket's body by one that is no longer. The fingerprints must be sorted.
void repack(const BucketFrame& bucket, const Contents& contents);

/// Room for any front, and for the margins of the functions on bit strings.
using FrontBuffer = std::array<std::uint8_t, bytes_for(max_front_bits) + 2 * sizeof(Word)>;

std::span<const std::uint8_t> empty_bucket(const Layout& layout, FrontBuffer& buffer);

}  // namespace keyless::detail::stable
