// The fixed family of universe-reducing functions, H^(j). Function i tabulates a fingerprint byte
// by byte into a random word, multiplies that by the odd number i of a table, and scales it to the
// new universe. All maps, buckets and rounds share the tables, which take 16 KiB and are part of
// the file format.
#pragma once

#include <optional>
#include <span>

#include "bits/word.hpp"

namespace keyless::detail::stable {

inline constexpr Word max_index_bits = 8;
inline constexpr Word max_cell_bytes = 7;
/// The most cells that `first_perfect` takes.
inline constexpr Word max_searched_cells = 256;

struct FamilyTables {
  std::array<std::array<Word, 256>, max_cell_bytes> bytes;
  std::array<Word, Word{1} << max_index_bits> multipliers;
};
extern const FamilyTables family_tables;

/// The part that all functions share; cell < 2^56.
KEYLESS_INLINE Word tabulate(Word cell) {
  Word word = family_tables.bytes[0][cell & 0xff] ^ family_tables.bytes[1][(cell >> 8) & 0xff];
  for (Word byte = 2; cell >> 8 * byte != 0; ++byte) {
    word ^= family_tables.bytes[byte][(cell >> 8 * byte) & 0xff];
  }
  return word;
}

KEYLESS_INLINE Word image_of_tabulated(Word index, Word tabulated, Word universe) {
  return multiply_high(tabulated * family_tables.multipliers[index], universe);
}

/// The image of `cell`, below `universe`, under the function at `index`.
KEYLESS_INLINE Word image_of(Word index, Word cell, Word universe) {
  return image_of_tabulated(index, tabulate(cell), universe);
}

/// The first of `functions` functions that gives distinct `cells` distinct images, if any does.
std::optional<Word> first_perfect(std::span<const Word> cells, Word universe, Word functions);

}  // namespace keyless::detail::stable
