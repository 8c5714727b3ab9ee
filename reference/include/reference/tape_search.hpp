// The paper's reducing functions: read random functions off a tape until one is perfect, and store
// its index. Each bucket searches for itself, and all buckets reduce at the same moment.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "reference/fingerprint.hpp"
#include "reference/schedule.hpp"

namespace keyless::reference {

/// Rounds count from 0, so the first search is that of round 1.
struct Tape {
  /// The image of `cell`, below `universe`, under the function at `index` on the tape of `round`.
  std::function<std::uint64_t(std::size_t round, std::uint64_t index, std::uint64_t cell,
                              std::uint64_t universe)>
      function;
  /// How many functions `bucket` may try.
  std::function<std::uint64_t(std::size_t round, std::uint64_t bucket)> length;
};

/// A tape of pseudo-random functions.
Tape seeded_tape(std::uint64_t seed, std::uint64_t length = std::uint64_t{1} << 20);

/// The universes [n 2^t_j] of Algorithm 1 for `slots` = n, or those of a bucket for `slots` = B.
std::vector<std::uint64_t> universes_of(const Schedule& schedule, std::uint64_t slots);

/// `Hash::bits` is h_1(k), below the first universe.
///
/// A bucket for which the tape ends before a function is perfect has no keys to move to C. It keeps
/// its fingerprints as they are for that round, and searches again in the next.
class TapeSearch {
 public:
  /// `universes` has the size of one bucket's universe in each round.
  TapeSearch(std::vector<std::uint64_t> universes, Tape tape, std::uint64_t buckets = 1);

  [[nodiscard]] Fingerprint fingerprint(Hash hash) const;
  Reduction choose_next(const std::vector<Fingerprint>& sorted);
  [[nodiscard]] double universe() const;
  /// Each index in Elias's gamma code, and the tape's length in place of a failed search.
  [[nodiscard]] double bits() const;

  /// The index of the function that took `bucket` into `round` (from 1), or nothing if the search
  /// failed. It is 0 for a bucket that was empty.
  [[nodiscard]] std::optional<std::uint64_t> index(std::size_t round, std::uint64_t bucket) const;

  /// The image of a fingerprint of the round before under the function of `round`.
  [[nodiscard]] Fingerprint apply(std::size_t round, Fingerprint fingerprint) const;

  /// Two of one bucket's `fingerprints` that the function at `index` confuses, if there are any.
  [[nodiscard]] std::optional<std::pair<Fingerprint, Fingerprint>> clash(
      std::size_t round, std::uint64_t index, std::span<const Fingerprint> fingerprints) const;

 private:
  [[nodiscard]] std::optional<std::uint64_t> search(std::size_t round,
                                                    std::span<const Fingerprint> bucket) const;

  std::vector<std::uint64_t> universes_;
  Tape tape_;
  std::uint64_t buckets_;
  std::vector<std::map<std::uint64_t, std::optional<std::uint64_t>>> indices_;  // by round - 1
};

}  // namespace keyless::reference
