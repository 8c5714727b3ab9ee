// The index that says where in its arena each bucket starts.
#pragma once

#include "bits/bit_string.hpp"
#include "bits/kernels.hpp"

namespace keyless::detail {

/// The byte offsets of `buckets` + 1 boundaries, in 18 bits each: the low 16 bits of every offset,
/// and the whole of every sixteenth. The boundaries of a group must lie within 64 KiB.
class Directory {
 public:
  static constexpr Word group = 16;
  static constexpr Word reach = 0xffff;

  struct Range {
    Word start;
    Word bytes;
  };

  template <class Int>
  static constexpr Int storage_bytes(Int buckets) {
    return Int{2} * (buckets + Int{1}) + Int{4} * (buckets / Int{group} + Int{2});
  }

  Directory() = default;
  Directory(std::uint8_t* storage, Word buckets)
      : lows_(storage), bases_(storage + 2 * (buckets + 1)) {}

  /// From boundary `bucket` to the next.
  [[nodiscard]] KEYLESS_INLINE Range range(Word bucket) const {
    return range_in<Range>(lows_, bases_, bucket);
  }

  /// The same on any memory, so that keyless-prove can run it.
  template <class Result, class Bytes>
  KEYLESS_INLINE static Result range_in(Bytes lows, Bytes bases, WordAt<Bytes> bucket) {
    const WordAt<Bytes> base = load<std::uint32_t>(bases + 4 * (bucket / group));
    const WordAt<Bytes> start = load<std::uint16_t>(lows + 2 * bucket);
    const WordAt<Bytes> end = load<std::uint16_t>(lows + 2 * (bucket + 1));
    return {base + ((start - base) & reach), (end - start) & reach};
  }

  /// Roughly where a bucket starts, from the whole offsets alone: they are few enough to stay in
  /// the cache. In the last group it is no use, and may be any number.
  [[nodiscard]] KEYLESS_INLINE Word estimate(Word bucket) const {
    const Word base = load<std::uint32_t>(bases_ + 4 * (bucket / group));
    const Word next_base = load<std::uint32_t>(bases_ + 4 * (bucket / group + 1));
    return base + (next_base - base) * (bucket % group) / group;
  }

  // These two step to a neighbouring boundary from a known offset. They work while only some of the
  // boundaries have been moved.
  [[nodiscard]] Word next(Word boundary, Word offset) const {
    return offset + ((low(boundary + 1) - offset) & reach);
  }
  [[nodiscard]] Word previous(Word boundary, Word offset) const {
    return offset - ((offset - low(boundary - 1)) & reach);
  }

  void set(Word boundary, Word offset) {
    store(lows_ + 2 * boundary, static_cast<std::uint16_t>(offset));
    if (boundary % group == 0) {
      store(bases_ + 4 * (boundary / group), static_cast<std::uint32_t>(offset));
    }
  }

  KEYLESS_INLINE void prefetch_range(Word bucket) const {
    prefetch(lows_ + 2 * bucket);
    prefetch(bases_ + 4 * (bucket / group));
  }

 private:
  [[nodiscard]] KEYLESS_INLINE Word low(Word boundary) const {
    return load<std::uint16_t>(lows_ + 2 * boundary);
  }

  std::uint8_t* lows_ = nullptr;
  std::uint8_t* bases_ = nullptr;
};

}  // namespace keyless::detail
