// The spill: where a segment keeps the keys that found their bucket full.
#pragma once

#include <map>
#include <tuple>

#include "hash/identity.hpp"
#include "segments/records.hpp"

namespace keyless::detail {

/// A word, with the byte after it that `load_field` and `store_field` may read.
struct SpilledValue {
  Word value = 0;
  Word margin = 0;
};

/// A segment's number is no part of the order, since it changes as a growing map splits others.
struct WithinSegment {
  bool operator()(const Location& a, const Location& b) const {
    return std::tie(a.bucket, a.remainder, a.tail) < std::tie(b.bucket, b.remainder, b.tail);
  }
};

/// Random hashes leave it empty. It is a tree so that keys crafted against a known seed cannot make
/// it slow.
using Spill = std::map<Location, SpilledValue, WithinSegment>;

/// A tree node as the allocator sees it: the pair, three links, a colour and a chunk header.
inline constexpr Word spill_node_bytes = sizeof(Spill::value_type) + 40;

/// Four words for each key, in order: bucket, remainder, tail, value.
void save_spill(const Spill& spill, SectionWriter& out);
/// Takes `count` such keys off the front of `bytes`. Throws `FormatError` unless the segment's hash
/// could give each.
Spill take_spill(Bytes& bytes, Word count, std::uint32_t segment, Word buckets,
                 const Remainders& remainders);

}  // namespace keyless::detail
