#include "stable/contents.hpp"

#include "segments/records.hpp"

namespace keyless::detail::stable {
namespace {

/// Reads a body from some position on, and never past its end.
class BodyReader {
 public:
  BodyReader(const BucketFrame& bucket, Word position)
      : bits_(bucket.data()), position_(position), end_(bucket.size().front_bits) {}

  KEYLESS_INLINE Word field(Word width) {
    const Word value = peek(bits_, position_) & bits_below(width);
    advance(width);
    return value;
  }

  KEYLESS_INLINE Word unary(Word most) {
    const Word start = position_;
    while ((peek(bits_, position_) & bits_below(scan_bits)) == 0) advance(scan_bits);
    advance(lowest_one(peek(bits_, position_)) + 1);
    require(position_ - start - 1 <= most, "a number in a bucket is too large");
    return position_ - start - 1;
  }

  [[nodiscard]] bool at_end() const { return position_ == end_; }

 private:
  KEYLESS_INLINE void advance(Word bits) {
    position_ += bits;
    require(position_ <= end_, "a bucket's codes run past its end");
  }

  const std::uint8_t* bits_;
  Word position_;
  Word end_;
};

KEYLESS_INLINE void append_unary(BitWriter& out, Word number) {
  for (; number >= scan_bits; number -= scan_bits) out.append(0, scan_bits);
  out.append(Word{1} << number, number + 1);
}

}  // namespace

void unpack_fingerprints(const BucketFrame& bucket, Fingerprints& out) {
  const Word t = fingerprint_in(bucket, 0).t;
  BodyReader in(bucket, bucket.layout().body_start);
  Word count = 0;
  for (Word slot = 0; slot < slots_per_bucket; ++slot) {
    for (Word run = in.unary(max_fingerprints - count); run > 0; --run) out.cells[count++] = slot;
  }
  for (Word rank = 0; rank < count; ++rank) {
    out.cells[rank] = out.cells[rank] << t | in.field(t);
    require(rank == 0 || out.cells[rank - 1] < out.cells[rank],
            "a bucket's fingerprints are out of order");
  }
  out.t = t;
  out.count = count;
}

void unpack(const BucketFrame& bucket, Contents& out) {
  unpack_fingerprints(bucket, out.fingerprints);
  const Word fingerprint_bits = out.fingerprints.count * (out.fingerprints.t + 1);
  BodyReader in(bucket, bucket.layout().body_start + slots_per_bucket + fingerprint_bits);
  out.keys = out.fingerprints.count + bucket.collisions();
  const std::span<TinyPointer> pointers(out.pointers.data(), out.keys);
  for (TinyPointer& pointer : pointers) pointer.array = in.unary(max_array_in_bucket);
  for (TinyPointer& pointer : pointers) pointer.offset = in.unary(max_offset_length);
  for (TinyPointer& pointer : pointers) {
    const Word length = pointer.offset;
    pointer.offset = TinyPointer::offset_of(length, in.field(length));
  }
  require(in.at_end(), "a bucket has bits after its last code");
}

void repack(const BucketFrame& bucket, const Contents& contents) {
  const Word t = contents.fingerprints.t;
  const std::span<const Word> cells(contents.fingerprints.cells.data(),
                                    contents.fingerprints.count);
  const std::span<const TinyPointer> pointers(contents.pointers.data(), contents.keys);
  const Word body_start = bucket.layout().body_start;

  FrontBuffer front;
  std::copy_n(bucket.data(), body_start / 8 + 1, front.data());
  BitWriter out(front.data(), body_start);
  std::array<std::uint8_t, slots_per_bucket> runs{};
  for (const Word cell : cells) ++runs[cell >> t];
  for (const Word run : runs) append_unary(out, run);
  for (const Word cell : cells) out.append(cell & bits_below(t), t);
  Word body_bits = slots_per_bucket + cells.size() * (t + 1);
  for (const TinyPointer& pointer : pointers) append_unary(out, pointer.array);
  for (const TinyPointer& pointer : pointers) append_unary(out, pointer.length());
  for (const TinyPointer& pointer : pointers) {
    out.append(pointer.tail(), pointer.length());
    body_bits += pointer.code_bits();
  }

  const Word whole_bytes = (body_start + body_bits) / 8;
  std::copy_n(front.data(), whole_bytes, bucket.data());
  store_field(bucket.data(), 8 * whole_bytes, (body_start + body_bits) % 8, front[whole_bytes]);
  store_field(bucket.data(), 0, body_length_bits, body_bits);
}

std::span<const std::uint8_t> empty_bucket(const Layout& layout, FrontBuffer& buffer) {
  buffer.fill(0);
  store_field(buffer.data(), 0, body_length_bits, slots_per_bucket);
  store_field(buffer.data(), layout.body_start, slots_per_bucket, field_mask(slots_per_bucket));
  return {buffer.data(), layout.empty_bytes()};
}

}  // namespace keyless::detail::stable
