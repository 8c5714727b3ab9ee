// What the engines use to write their sections, and to read sections that may hold anything.
#pragma once

#include "bits/bit_string.hpp"
#include "file/container.hpp"
#include "file/damage.hpp"
#include "memory/arena.hpp"

namespace keyless::detail {

static_assert(section_margin >= bit_string_margin);

/// A `Record` is an array of words.
template <class Record>
void write_record(SectionWriter& out, const Record& record) {
  out.write({reinterpret_cast<const std::uint8_t*>(record.data()), sizeof record});
}

/// Takes `count` bytes off the front of `bytes`.
inline Bytes take_bytes(Bytes& bytes, Word count) {
  require(bytes.size() >= count, "a segment is cut short");
  const Bytes taken = bytes.first(count);
  bytes = bytes.subspan(count);
  return taken;
}

template <class Record>
Record take_record(Bytes& bytes) {
  return load<Record>(take_bytes(bytes, sizeof(Record)).data());
}

/// Takes a bucket of this size, as `Arena::pack` writes it.
inline void take_bucket(Bytes& bytes, BucketSize size) {
  const Bytes bucket = take_bytes(bytes, size.bytes());
  require(load_field(bucket.data(), size.front_bits, 8 * bucket.size() - size.bits()) == 0,
          "a bucket has bits in its gap");
}

/// Checks that the file has a section of at least `least_bytes` for each segment, which bounds the
/// memory that its plan can ask for by a multiple of its length.
void require_sections(const Container& file, Word least_bytes);

/// The size that a map or its file states must be the `counted` sum of its segments' sizes.
void require_size(Word stated, Word counted);

}  // namespace keyless::detail
