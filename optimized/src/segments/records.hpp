// What the engines use to write their sections, and to read sections that may hold anything.
#pragma once

#include "bits/bit_string.hpp"
#include "file/container.hpp"

namespace keyless::detail {

static_assert(section_margin >= bit_string_margin);

[[noreturn]] void throw_damaged(const char* fault);

/// Throws `FormatError`, naming the fault.
inline void require(bool holds, const char* fault) {
  if (!holds) throw_damaged(fault);
}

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

/// Checks that the file has a section of at least `least_bytes` for each segment, which bounds the
/// memory that its plan can ask for by a multiple of its length.
void require_sections(const Container& file, Word least_bytes);

}  // namespace keyless::detail
