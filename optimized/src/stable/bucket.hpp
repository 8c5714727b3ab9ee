// Reading and growing a well-formed bucket in place, a word at a time. See bucket_format.hpp.
#pragma once

#include <optional>

#include "stable/bucket_format.hpp"

namespace keyless::detail::stable {

/// The bits that one step of a scan looks at.
inline constexpr Word scan_bits = peek_bits - 1;

/// The position after `count` unary numbers.
template <class K>
KEYLESS_INLINE Word skip_unary(const std::uint8_t* bits, Word position, Word count) {
  for (; count > 0; position += scan_bits) {
    const Word word = peek(bits, position) & bits_below(scan_bits);
    const Word ones = K::count(word);
    if (ones >= count) return position + K::select(word, count - 1) + 1;
    count -= ones;
  }
  return position;
}

/// A bucket's header and collisions, which lie at known places.
class BucketFrame {
 public:
  KEYLESS_INLINE BucketFrame(std::span<std::uint8_t> bytes, const Layout& layout)
      : bits_(bytes.data()), end_(8 * bytes.size()), layout_(layout) {}

  [[nodiscard]] KEYLESS_INLINE std::uint8_t* data() const { return bits_; }
  [[nodiscard]] KEYLESS_INLINE Word end_bit() const { return end_; }
  [[nodiscard]] KEYLESS_INLINE const Layout& layout() const { return layout_; }
  [[nodiscard]] KEYLESS_INLINE BucketSize size() const { return layout_.size_of(bits_); }
  [[nodiscard]] KEYLESS_INLINE Word body_bits() const { return header() & max_body_bits; }
  [[nodiscard]] KEYLESS_INLINE Word collisions() const {
    return (header() >> body_length_bits) & max_collisions;
  }

  /// The index of the function that leads into `round`; round >= 1.
  [[nodiscard]] Word function(Word round) const {
    return load_field(bits_, layout_.index_position(round), index_bits(layout_.t(round)));
  }
  void set_function(Word round, Word index) const {
    store_field(bits_, layout_.index_position(round), index_bits(layout_.t(round)), index);
  }

  [[nodiscard]] KEYLESS_INLINE Word remainder(Word i) const {
    return load_field(bits_, record(i), layout_.high_bits) << (64 - layout_.high_bits);
  }
  [[nodiscard]] KEYLESS_INLINE Word tail(Word i) const {
    return load_field(bits_, record(i) + layout_.high_bits, layout_.tail_bits);
  }
  [[nodiscard]] Cause cause(Word i) const {
    return static_cast<Cause>(load_field(bits_, cause_position(i), cause_bits));
  }

  /// The number of the collision that is this very key.
  [[nodiscard]] KEYLESS_INLINE std::optional<Word> collision_of(const Location& key) const {
    for (Word i = 0; i < collisions(); ++i) {
      if (remainder(i) == key.remainder && tail(i) == key.tail) return i;
    }
    return {};
  }

  /// There must be room for it.
  void append_collision(const Location& key, Cause cause) const {
    const Word i = collisions();
    store_field(bits_, record(i), layout_.high_bits, key.remainder >> (64 - layout_.high_bits));
    store_field(bits_, record(i) + layout_.high_bits, layout_.tail_bits, key.tail);
    store_field(bits_, cause_position(i), cause_bits, static_cast<Word>(cause));
    add_to_header(one_collision);
  }

  KEYLESS_INLINE void add_to_header(Word amount) const {
    store(bits_, static_cast<std::uint32_t>(header() + amount));
  }

 private:
  [[nodiscard]] KEYLESS_INLINE Word header() const { return load<std::uint32_t>(bits_); }
  [[nodiscard]] KEYLESS_INLINE Word record(Word i) const {
    return end_ - (i + 1) * layout_.record_bits;
  }
  [[nodiscard]] Word cause_position(Word i) const {
    return record(i) + layout_.record_bits - cause_bits;
  }

  std::uint8_t* bits_;
  Word end_;
  const Layout& layout_;
};

/// A point of the universe [B 2^t].
struct Fingerprint {
  Word cell;
  Word t;

  [[nodiscard]] KEYLESS_INLINE Word slot() const { return cell >> t; }
  [[nodiscard]] KEYLESS_INLINE Word low() const { return cell & bits_below(t); }
};

/// h_j(...h_2(h_1(k))), leaving out the rounds in which the bucket found no function.
KEYLESS_INLINE Fingerprint fingerprint_in(const BucketFrame& bucket, Word remainder) {
  const Layout& layout = bucket.layout();
  Fingerprint result{first_fingerprint(remainder, layout.t(0)), layout.t(0)};
  Word position = header_bits;
  for (Word j = 1; j <= layout.round; ++j) {
    const Word t = layout.t(j);
    const Word index = peek(bucket.data(), position) & functions_into(t);
    if (index != functions_into(t)) result = {image_of(index, result.cell, universe_of(t)), t};
    position += index_bits(t);
  }
  return result;
}

/// Where the parts of a bucket start, given its t. They stay right if the bucket moves.
template <class K>
class BucketIndex {
 public:
  KEYLESS_INLINE BucketIndex(const BucketFrame& bucket, Word t)
      : t_(t), slots_(bucket.layout().body_start), end_(slots_ + bucket.body_bits()) {
    lows_ = skip_unary<K>(bucket.data(), slots_, slots_per_bucket);
    fingerprints_ = lows_ - slots_ - slots_per_bucket;
    rounds_ = lows_ + fingerprints_ * t;
    const Word keys = fingerprints_ + bucket.collisions();
    lengths_ = skip_unary<K>(bucket.data(), rounds_, keys);
    tails_ = end_ - (end_ - lengths_ - keys) / 2;  // `lengths` has a zero for each bit of `tails`
  }

  [[nodiscard]] KEYLESS_INLINE Word fingerprints() const { return fingerprints_; }

  struct Search {
    Word rank;  // how many stored fingerprints are smaller
    bool found;
  };

  [[nodiscard]] KEYLESS_INLINE Search search(const std::uint8_t* bits, Fingerprint wanted) const {
    Word position = skip_unary<K>(bits, slots_, wanted.slot());
    Word rank = position - slots_ - wanted.slot();
    for (; (peek(bits, position) & 1) == 0; ++position, ++rank) {
      const Word low = peek(bits, lows_ + rank * t_) & bits_below(t_);
      if (low >= wanted.low()) return {rank, low == wanted.low()};
    }
    return {rank, false};
  }

  /// Collision i has the rank `fingerprints()` + i.
  [[nodiscard]] KEYLESS_INLINE TinyPointer pointer(const std::uint8_t* bits, Word rank) const {
    const Word length_at = skip_unary<K>(bits, lengths_, rank);
    const Word length = lowest_one(peek(bits, length_at));
    const Word tail = peek(bits, tail_position(length_at, rank)) & bits_below(length);
    return {lowest_one(peek(bits, skip_unary<K>(bits, rounds_, rank))),
            TinyPointer::offset_of(length, tail)};
  }

  // These two need room in the bucket, and leave the index out of date.

  KEYLESS_INLINE void add_fingerprint(const BucketFrame& bucket, Word rank, Fingerprint added,
                                      TinyPointer pointer) const {
    Splicer splicer = splice_pointer(bucket, rank, pointer, t_ + 1);
    splicer.put(lows_ + rank * t_, t_, added.low());
    splicer.put(slots_ + added.slot() + rank, 1, 0);
  }

  KEYLESS_INLINE void add_collision(const BucketFrame& bucket, const Location& key, Cause cause,
                                    TinyPointer pointer) const {
    splice_pointer(bucket, fingerprints_ + bucket.collisions(), pointer, 0);
    bucket.append_collision(key, cause);
  }

 private:
  /// Puts fields into a bit string from the last to the first, so that each bit moves once.
  struct Splicer {
    std::uint8_t* bits;
    Word unmoved_end;
    Word shift;  // the width of the fields to come; never 0 before the last

    KEYLESS_INLINE void put(Word position, Word width, Word value) {
      move_bits_up(bits, position, unmoved_end, shift);
      shift -= width;
      store_field(bits, position + shift, width, value);
      unmoved_end = position;
    }
  };

  [[nodiscard]] KEYLESS_INLINE Word tail_position(Word length_at, Word rank) const {
    return tails_ + (length_at - lengths_ - rank);
  }

  KEYLESS_INLINE Splicer splice_pointer(const BucketFrame& bucket, Word rank, TinyPointer pointer,
                                        Word more_bits) const {
    const Word length_at = skip_unary<K>(bucket.data(), lengths_, rank);
    const Word round_at = skip_unary<K>(bucket.data(), rounds_, rank);
    Splicer splicer{bucket.data(), end_, pointer.code_bits() + more_bits};
    bucket.add_to_header(splicer.shift);
    splicer.put(tail_position(length_at, rank), pointer.length(), pointer.tail());
    splicer.put(length_at, pointer.length() + 1, Word{1} << pointer.length());
    splicer.put(round_at, pointer.array + 1, Word{1} << pointer.array);
    return splicer;
  }

  Word t_;
  Word slots_;
  Word end_;
  Word lows_;
  Word fingerprints_;
  Word rounds_;
  Word lengths_;
  Word tails_;
};

}  // namespace keyless::detail::stable
