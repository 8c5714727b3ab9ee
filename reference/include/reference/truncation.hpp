// Reducing functions that need no search: cut each fingerprint short, and where neighbours become
// equal, remember their split, the first bit in which they differed.
//
//   stored     cut to 3 bits    rank    split
//   010 011        010           0
//   010 100        010           1        3
//   010 101        010           2        5
//   110 001        110           0
//
// A key that starts 010 has rank 0 if its bit 3 is 0, and otherwise rank 1 or 2, as its bit 5 says.
#pragma once

#include "reference/fingerprint.hpp"
#include "reference/schedule.hpp"

namespace keyless::reference {

/// A cell is the first `slot_bits` + t_j of `Hash::bits`. Bit 0 is the most significant.
class Truncation {
 public:
  Truncation(const Schedule& schedule, unsigned slot_bits, std::uint64_t buckets = 1);

  [[nodiscard]] Fingerprint fingerprint(Hash hash) const;
  Reduction choose_next(const std::vector<Fingerprint>& sorted);
  [[nodiscard]] double universe() const;
  /// Each split in unary from the end of its cell, and which fingerprints have one.
  [[nodiscard]] double bits() const;

  /// The first bit in which the hashes of two neighbours in one bucket of the table differ.
  [[nodiscard]] unsigned split(const Fingerprint& before, const Fingerprint& after) const;

 private:
  [[nodiscard]] unsigned cell_bits() const { return cell_bits_[round_]; }

  std::vector<unsigned> cell_bits_;  // by round
  std::uint64_t buckets_;
  std::size_t round_ = 0;
  std::uint64_t reduced_ = 0;  // the fingerprints that went through the last reduction
  /// For each cell that several fingerprints share, under the first: the splits between them.
  std::map<Fingerprint, std::vector<unsigned>> splits_;
};

}  // namespace keyless::reference
