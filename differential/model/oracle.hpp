// The reference, set up to predict one engine. It is told the plan, the hash function and the
// operations, and nothing that the engine has decided.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <stdexcept>

#include "model/mismatch.hpp"
#include "model/reach.hpp"
#include "model/subject.hpp"
#include "reference/schedule.hpp"

namespace keyless::differential {

/// Over all segments.
struct Totals {
  std::uint64_t size = 0;
  std::uint64_t collisions = 0;
  std::size_t round = 0;  // the furthest, from 0

  template <class Retrieval>
  void add(const Retrieval& run) {
    size += run.size();
    collisions += run.collision_set().size();
    round = std::max(round, run.round());
  }
};

/// Keys and values fit their widths.
class Oracle {
 public:
  virtual ~Oracle() = default;

  /// False if the key needs a slot and the map is full.
  virtual bool insert(Key key, Value value) = 0;
  virtual bool update(Key key, Value value) = 0;
  virtual bool erase(Key) { throw std::logic_error("only the dynamic engine can erase"); }

  [[nodiscard]] virtual std::optional<Value> find(Key key) const = 0;
  [[nodiscard]] virtual Totals totals() const = 0;
  [[nodiscard]] std::uint64_t size() const { return totals().size; }

  /// Throws `Mismatch` at the first difference.
  virtual void compare_state(AnyEngine engine) const = 0;
};

/// The oracle notes in `reach` where the operations lead.
std::unique_ptr<Oracle> new_oracle(const Setup& setup, Reach& reach);

// For the oracles themselves.

std::unique_ptr<Oracle> packed_oracle(const Setup& setup, Reach& reach);
std::unique_ptr<Oracle> stable_oracle(const Setup& setup, Reach& reach);

/// A segment's share of each round. It does not ask `Plan::round_end`, which is under test.
reference::Schedule segment_schedule(const detail::Plan& plan);

/// Runs the reductions that are due before a key takes a slot.
template <class Retrieval>
void reduce_if_due(Retrieval& run, const detail::Plan& plan, Reach& reach) {
  while (run.round_is_over()) {
    run.reduce();
    reach.note(Place::reduction);
    reach.note(Place::last_of_many_rounds,
               run.round() >= 2 && run.round() + 1 == plan.rounds.size());
  }
}

/// The two sets must hold the same keys. Calls `compare(stored, the reference's)` for each.
template <class Stored, class Retrieval, class Compare>
void compare_collision_sets(const Stored& stored, const Retrieval& run, Compare compare) {
  auto expected = run.collision_set();
  expect_equal("the size of the collision set", stored.size(), expected.size());
  for (const auto& collision : stored) {
    const auto node = expected.extract(collision.location);
    expect(!node.empty(), "the collision set holds a key that it should not");
    compare(collision, node.mapped());
  }
}

}  // namespace keyless::differential
