#pragma once

#include <map>

#include "hash/locator.hpp"
#include "segments/records.hpp"

namespace keyless::detail {

/// A word, with the byte after it that `load_field` and `store_field` may read.
struct SpilledValue {
  Word value = 0;
  Word margin = 0;
};

/// The keys for which their buckets had no room. Random hashes leave it empty; it is a tree so that
/// keys crafted against a known seed cannot make it slow.
using Spill = std::map<Location, SpilledValue>;

/// A tree node as the allocator sees it: the pair, three links, a colour and a chunk header.
inline constexpr Word spill_node_bytes = sizeof(Spill::value_type) + 40;

/// Four words for each key, in order: bucket, remainder, tail, value.
void save_spill(const Spill& spill, SectionWriter& out);
/// Takes `count` such keys off the front of `bytes`. Throws `FormatError` unless the plan's hash
/// could give each.
Spill take_spill(Bytes& bytes, Word count, const Plan& plan, std::uint32_t segment);

}  // namespace keyless::detail
