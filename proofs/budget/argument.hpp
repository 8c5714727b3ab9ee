// What each engine contributes to the proof of a plan. For each segment and round:
//
//   counts   The planner's bounds on the random counts each fail rarely.
//   fits     With any counts within those bounds, the arena's test for growing does not fire.
#pragma once

#include <memory>

#include "budget/overflow.hpp"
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
  /// What the arena must hold in round j, in terms of variables for the round's counts. They are
  /// assumed to be within their bounds, and nothing else.
  [[nodiscard]] virtual Exact any_content_bytes(std::size_t j) const = 0;
  /// What a segment keeps outside its arena in round j, in its part of the pool.
  [[nodiscard]] virtual std::uint64_t bytes_beside_arena(std::size_t j) const = 0;
  virtual void conclude_no_overflow(Claim& c) const = 0;
  /// A bound on the chance that an absent key has the final fingerprint of a given key of its
  /// segment.
  [[nodiscard]] virtual Term match_chance() const = 0;
};

// `bounds` are the witnesses, one for each round.

/// IncrementalMap and DynamicMap.
std::unique_ptr<Argument> packed_argument(const detail::Plan& plan,
                                          std::vector<detail::packed::RoundBound> bounds);
std::unique_ptr<Argument> stable_argument(const detail::Plan& plan,
                                          std::vector<detail::stable::RoundBound> bounds);

/// Concludes that a segment rarely gets more than `most_keys`.
inline void conclude_segment_share(Claim& c, const detail::Plan& plan, const Argument& argument) {
  conclude_tail(c, Tail::indicators, rational(plan.capacity()) / rational(plan.segments),
                argument.most_keys(), plan.capacity(), argument.exponent());
}

/// The bytes of a packed segment's buckets in round j, for any counts within `bound`. Calls with
/// different labels have different variables.
Exact any_packed_bytes(const detail::Plan& plan, std::size_t j,
                       const detail::packed::RoundBound& bound, std::size_t label);

/// Concludes that none of `buckets` packed buckets with this mean `load` passes a limit.
void conclude_packed_limits(Claim& c, std::uint64_t buckets, const Moment& keys, const Term& load,
                            const Moment& collisions);

/// A variable for one of the counts of round j.
inline Exact any_count(const std::string& name, std::size_t j, const Exact& most) {
  return Exact::up_to(name + "_" + std::to_string(j + 1), most);
}

}  // namespace keyless::proofs
