// Changing a bucket. The caller has made sure that its gap has room.
#pragma once

#include "packed/bucket.hpp"

namespace keyless::detail {

/// Where a new fingerprint goes.
struct Placement {
  Word index;      // among the entries
  Word position;   // in the trie
  Word code_bits;  // 0 if the fingerprint is taken
};

/// Of a new key's splits from its two neighbours, the shallower is the one that they already have.
/// The deeper is new, and its code goes in after the code of that neighbour.
template <class K>
KEYLESS_INLINE Placement find_placement(const Bucket<K>& bucket, Word remainder) {
  const Word slot = slot_of(remainder);
  const Run run = bucket.run_of(slot);
  if (((bucket.occupied() >> slot) & 1) == 0) return {run.first, run.position, 1};

  const Word mine = bucket.layout().prefix_of(remainder);
  Word index = run.first;
  Word code_end = run.position + 1;
  Word theirs = bucket.prefix(index);
  Word nearest = mine ^ theirs;  // the less it is, the deeper the split
  Word position = code_end;
  for (Word bits = 0; (theirs < mine) & ((bits = code_bits_at(bucket.trie(), code_end)) > 1);) {
    code_end += bits;
    theirs = bucket.prefix(++index);
    // Of two keys on the left with equal splits, the later one is the neighbour.
    const bool nearer = (theirs < mine) | ((mine ^ theirs) < nearest);
    nearest = nearer ? mine ^ theirs : nearest;
    position = nearer ? code_end : position;
  }
  if (nearest == 0) return {index, position, 0};
  const Word depth = bucket.layout().fingerprint_bits - std::bit_width(nearest);
  return {index + (theirs < mine ? 1 : 0), position, split_code_bits(depth)};
}

template <class K>
KEYLESS_INLINE void set_header(const Bucket<K>& bucket, Word header) {
  store(bucket.data(), static_cast<std::uint16_t>(header));
}

template <class K>
KEYLESS_INLINE void set_value(const Bucket<K>& bucket, Word position, Word value) {
  store_field(bucket.data(), position, bucket.layout().value_bits, value);
}

template <class K>
KEYLESS_INLINE void insert_entry(const Bucket<K>& bucket, BucketSize size, Placement place,
                                 Word remainder, Word value) {
  const Layout layout = bucket.layout();
  std::uint8_t* const bits = bucket.data();
  const Word header = bucket.header();
  const Word occupied = bucket.occupied();
  const Word code = 8 * bucket.trie_offset() + place.position;
  const Word entry_end = bucket.entry_end(place.index);
  const Word entry = entry_end - layout.entry_bits;

  move_bits_down(bits, bucket.end_bit() - size.back_bits, entry_end, layout.entry_bits);
  if (layout.entry_bits <= 64) {
    store_field(bits, entry, layout.entry_bits,
                layout.prefix_of(remainder) | (value << layout.fingerprint_bits));
  } else {
    store_field(bits, entry, layout.fingerprint_bits, layout.prefix_of(remainder));
    store_field(bits, entry + layout.fingerprint_bits, layout.value_bits, value);
  }

  move_bits_up(bits, code, size.front_bits, place.code_bits);
  store_field(bits, code, place.code_bits, Word{1} << (place.code_bits - 1));
  store(bits + header_bytes, occupied | (Word{1} << slot_of(remainder)));
  set_header(bucket, header + place.code_bits);
}

/// The entry's two splits merge into the shallower one.
template <class K>
KEYLESS_INLINE void erase_entry(const Bucket<K>& bucket, Word index, Word slot) {
  std::uint8_t* const bits = bucket.data();
  const BucketSize size = bucket.size();
  const Run run = bucket.run_of(slot);
  Word position = run.position;
  Word own = 1;
  for (Word i = run.first; i < index; ++i) own = code_bits_at(bucket.trie(), position += own);
  const Word next = code_bits_at(bucket.trie(), position + own);
  const Word removed = std::max(own, next);
  const Word code = 8 * bucket.trie_offset() + position + (next > own ? own : 0);
  const Word header = bucket.header();
  const Word occupied = bucket.occupied();

  move_bits_up(bits, bucket.end_bit() - size.back_bits, bucket.entry_end(index + 1),
               bucket.layout().entry_bits);
  move_bits_down(bits, code + removed, size.front_bits, removed);
  store(bits + header_bytes, occupied ^ (Word{removed == 1} << slot));
  set_header(bucket, header - removed);
}

template <class K>
KEYLESS_INLINE void append_collision(const Bucket<K>& bucket, const Location& key, Word value) {
  const Layout& layout = bucket.layout();
  std::uint8_t* const bits = bucket.data();
  const Word tag = bucket.trie_offset();
  const Word body = bucket.front_bits() + tag_bits;
  move_bits_up(bits, 8 * tag, body - tag_bits, tag_bits);
  bits[tag] = static_cast<std::uint8_t>(tag_of(key.remainder));
  store_field(bits, body, layout.middle_bits,
              top_bits(key.remainder << tag_bits, layout.middle_bits));
  store_field(bits, body + layout.middle_bits, layout.tail_bits, key.tail);
  set_value(bucket, body + layout.middle_bits + layout.tail_bits, value);
  set_header(bucket, bucket.header() + one_collision);
}

template <class K>
KEYLESS_INLINE void erase_collision(const Bucket<K>& bucket, Word i) {
  const Word body_bits = bucket.layout().body_bits;
  const Word front = bucket.front_bits();
  move_bits_down(bucket.data(), bucket.body_position(i + 1), front, body_bits);
  move_bits_down(bucket.data(), 8 * (tags_offset + i + 1), front - body_bits, tag_bits);
  set_header(bucket, bucket.header() - one_collision);
}

/// Room for the entries of the largest bucket.
using EntryBuffer = std::array<std::uint8_t, Arena::max_bucket_bytes + sizeof(Word)>;

/// The universe reduction: drops the last `dropped` bits of every fingerprint.
template <class K>
KEYLESS_INLINE void truncate_entries(const Bucket<K>& bucket, Word dropped, EntryBuffer& buffer) {
  std::uint8_t* const bits = bucket.data();
  const Word entries = bucket.entries();
  const Word width = bucket.layout().entry_bits;
  const Word end = bucket.end_bit();
  const Word begin = end - entries * (width - dropped);
  if (entries == 0) return;
  buffer[0] = bits[begin / 8];
  BitWriter out(buffer.data(), begin % 8);
  for (Word entry = end - entries * width; entry < end; entry += width) {
    out.copy(bits, entry + dropped, width - dropped);
  }
  std::memcpy(bits + begin / 8, buffer.data(), (end / 8) - (begin / 8));
}

}  // namespace keyless::detail
