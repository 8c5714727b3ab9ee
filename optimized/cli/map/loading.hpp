// From the rows of an input to the keys of a map: what `build` and `add` share.
#pragma once

#include "io/input.hpp"
#include "map/destination.hpp"
#include "repeats/superseded_rows.hpp"
#include "rows/gate.hpp"

namespace keyless::cli {

/// An erase removes only the last insert of a key, so a repeat would bring back an earlier value.
inline bool must_find_every_repeat(EngineKind engine) { return engine == EngineKind::dynamic; }

/// Enough to tell whether two inputs had the same rows.
struct RowCount {
  std::uint64_t count = 0;
  std::uint64_t checksum = 0;

  /// Returns the key's `fixed_key_hash`.
  std::uint64_t add(const Row& row, bool int_keys);
};

/// What a first pass over an input shows.
class Survey {
 public:
  /// Takes every row through `gate`. If keys repeat, or there are more rows than `capacity`, a
  /// second pass finds the rows to leave out.
  Survey(Input& input, Gate& gate, Labels& labels, EngineKind engine, std::uint64_t capacity);

  [[nodiscard]] RowCount rows() const { return rows_; }
  /// The capacity that the input needs. Unless the map is dynamic, a few repeats in a long input
  /// may go unseen and count twice.
  [[nodiscard]] std::uint64_t keys() const { return rows_.count - superseded_.count(); }
  [[nodiscard]] bool leaves_out(std::uint64_t place) { return superseded_.contains(place); }

 private:
  RowCount rows_;
  SupersededRows superseded_;
};

/// Inserts the rows, except those that `survey` leaves out, and counts all that it has read.
/// Without a survey, it warns if repeats have cost noticeable space. Throws `InputError` at the row
/// that finds the map full.
RowCount insert_rows(Input& input, Gate& gate, Survey* survey, Destination& map, unsigned threads);

}  // namespace keyless::cli
