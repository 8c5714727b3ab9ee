// What each engine contributes to the proof of a plan. For each segment and round:
//
//   counts   The planner's bounds on the random counts each fail rarely.
//   fits     With those counts the segment fits its memory.
//
// Lemmas extend "fits" to smaller counts, to earlier moments and to the reduction.
#pragma once

#include <memory>

#include "budget/exact.hpp"
#include "packed/budget.hpp"
#include "plan/plan.hpp"
#include "stable/budget.hpp"

namespace keyless::proofs {

class Argument {
 public:
  virtual ~Argument() = default;

  /// The most keys in a segment.
  [[nodiscard]] virtual std::uint64_t most_keys() const = 0;
  /// Each of `tail_bounds` bounds fails with probability at most e^-`exponent`.
  [[nodiscard]] virtual std::uint64_t exponent() const = 0;
  [[nodiscard]] virtual std::uint64_t tail_bounds() const = 0;

  /// The most collisions in a segment at the end of round j, from 0.
  [[nodiscard]] virtual std::uint64_t collisions(std::size_t j) const = 0;
  /// What a segment needs of the map's pool in round j, and what the allocator gives it.
  [[nodiscard]] virtual std::uint64_t needed_bytes(std::size_t j) const = 0;
  [[nodiscard]] virtual std::uint64_t allocated_bytes() const = 0;
  /// A bound on the map's memory outside its pool.
  [[nodiscard]] virtual std::uint64_t bytes_beside_pool() const = 0;

  virtual void conclude_counts(Claim& c, std::size_t j) const = 0;
  /// That the counts take at most `needed_bytes`.
  virtual void conclude_size(Claim& c, std::size_t j) const = 0;
  virtual void conclude_no_overflow(Claim& c) const = 0;
  /// A bound on the chance that an absent key has the final fingerprint of a given key of its
  /// segment.
  [[nodiscard]] virtual Term match_chance() const = 0;
};

// `bounds` are the witnesses, one for each round.

/// IncrementalMap and DynamicMap.
std::unique_ptr<Argument> packed_argument(const detail::Plan& plan,
                                          std::vector<detail::RoundBound> bounds);
std::unique_ptr<Argument> stable_argument(const detail::Plan& plan,
                                          std::vector<detail::stable::RoundBound> bounds);

}  // namespace keyless::proofs
