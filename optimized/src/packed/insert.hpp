// Inserting into a segment: lines 9 to 12 of Algorithm 1.
#pragma once

#include "packed/bucket_edit.hpp"
#include "packed/query.hpp"
#include "segments/insertion.hpp"

namespace keyless::detail {

/// The most that one insert adds to a bucket.
inline constexpr Word max_insert_bytes = bytes_for(max_remainder_bits + 64);
static_assert(8 * max_insert_bytes >= 2 * max_fingerprint_bits + 2 + 64);

/// The bucket, after making it at least `total_bits` long.
template <class K>
KEYLESS_INLINE Bucket<K> with_room(Segment& segment, const Bucket<K>& bucket, Word index,
                                   Word total_bits) {
  if (total_bits <= bucket.end_bit()) [[likely]] {
    return bucket;
  }
  segment.arena.widen(index, bytes_for(total_bits), segment.sizer<K>());
  return segment.bucket<K>(index);
}

/// Stores the key's fingerprint, or the key itself if the fingerprint is taken. Returns false if
/// the bucket is full.
template <class K>
KEYLESS_INLINE bool add_to_bucket(Segment& segment, const Bucket<K>& bucket, const Location& key,
                                  Word value) {
  const Layout& layout = segment.layout;
  const Placement place = find_placement(bucket, key.remainder);
  if (place.code_bits == 0) [[unlikely]] {
    if (bucket.collisions() == max_collisions) return false;
    const Word total = bucket.size().bits() + tag_bits + layout.body_bits;
    append_collision(with_room(segment, bucket, key.bucket, total), key, value);
    return true;
  }
  const Word entries = bucket.entries();
  if (entries == max_entries || bucket.trie_bits() + place.code_bits > max_trie_bits) [[unlikely]] {
    return false;
  }
  const BucketSize size{bucket.front_bits(), entries * layout.entry_bits};
  const Word total = size.bits() + place.code_bits + layout.entry_bits;
  insert_entry(with_room(segment, bucket, key.bucket, total), size, place, key.remainder, value);
  return true;
}

/// A tree of one node, so that the allocation can come before any change.
inline Spill spill_node(const Location& key, Word value) { return {{key, {value}}}; }

inline void spill(Segment& segment, Spill node) {
  const PlainBucket bucket = segment.bucket(node.begin()->first.bucket);
  set_header(bucket, bucket.header() | spill_flag);
  segment.spill.merge(node);
}

/// The universe reduction, in place, to the first round that has room for another key.
template <class K>
KEYLESS_INLINE void reduce(Segment& segment, const Plan& plan) {
  std::size_t round = segment.round;
  while (segment.size >= plan.round_end(round)) ++round;
  const Word dropped = segment.layout.fingerprint_bits - plan.rounds[round].fingerprint_bits;
  EntryBuffer buffer;
  for (Word b = 0; b < plan.buckets; ++b) truncate_entries(segment.bucket<K>(b), dropped, buffer);
  segment.enter_round(plan, round);
}

/// A reduction cannot be undone, so whatever the insert may need is allocated before it.
template <class K>
KEYLESS_INLINE void reduce_and_add(Segment* segment, const Plan* plan, Location key, Word value) {
  Spill node = spill_node(key, value);
  segment->arena.ensure_free(max_insert_bytes, segment->sizer<K>());
  reduce<K>(*segment, *plan);
  if (!add_to_bucket(*segment, segment->bucket<K>(key.bucket), key, value)) {
    spill(*segment, std::move(node));
  }
}

/// If it throws `std::bad_alloc`, the segment holds what it held.
template <class K>
KEYLESS_INLINE Inserted insert(Segment& segment, const Plan& plan, const Location& key, Word value,
                               bool slot_is_free) {
  const Bucket<K> bucket = segment.bucket<K>(key.bucket);
  if (const ValueSite exact = exact_site(segment, bucket, key); exact.bits != nullptr) {
    store_field(exact.bits, exact.position, segment.layout.value_bits, value);
    return Inserted::replaced;
  }
  if (!slot_is_free) return Inserted::refused;
  if (segment.size >= segment.round_end) [[unlikely]] {
    K::template run<reduce_and_add<K>>(&segment, &plan, key, value);
  } else if (!add_to_bucket(segment, bucket, key, value)) [[unlikely]] {
    spill(segment, spill_node(key, value));
  }
  ++segment.size;
  return Inserted::added;
}

}  // namespace keyless::detail
