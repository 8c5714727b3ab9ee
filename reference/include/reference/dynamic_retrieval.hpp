// Retrieval with deletions: one round of Algorithm 1, and `erase`. There is no second round,
// because a map that keys leave is full again and again, and never has room to lend to long
// fingerprints.
#pragma once

#include <map>
#include <set>

#include "reference/incremental_retrieval.hpp"

namespace keyless::reference {

template <class Key, ReducingFamily Family, class Value = std::uint64_t>
class DynamicRetrieval : IncrementalRetrieval<Key, Family, Value> {
  using OneRound = IncrementalRetrieval<Key, Family, Value>;

 public:
  DynamicRetrieval(const Schedule& schedule, typename OneRound::FirstHash first_hash, Family family,
                   Widths widths = {})
      : OneRound(schedule, std::move(first_hash), std::move(family), widths) {
    if (schedule.size() != 1) throw std::invalid_argument("a map that deletes has one round");
  }

  Outcome insert(const Key& key, Value value, Placement placement = Placement::by_fingerprint) {
    const Outcome outcome = OneRound::insert(key, std::move(value), placement);
    if (outcome == Outcome::collided && placement == Placement::by_fingerprint) {
      waiting_[fingerprint(key)].insert(key);
    }
    return outcome;
  }

  /// Removes the entry that `find` reads, or returns false if there is none. A freed fingerprint
  /// passes to the least key that collided with it; keys that were forced into C stay there.
  bool erase(const Key& key) {
    const Fingerprint own = fingerprint(key);
    if (collision_set_.erase(key) == 1) {
      stop_waiting(own, key);
      return true;
    }
    const auto waiting = waiting_.find(own);
    if (waiting == waiting_.end()) return table_.erase(own) == 1;

    const Key heir = *waiting->second.begin();
    table_.at(own) = std::move(collision_set_.at(heir).value);
    collision_set_.erase(heir);
    stop_waiting(own, heir);
    return true;
  }

  using OneRound::collision_set, OneRound::table, OneRound::functions, OneRound::round;
  using OneRound::find, OneRound::update, OneRound::fingerprint, OneRound::size, OneRound::space;

 private:
  using OneRound::collision_set_, OneRound::table_;

  void stop_waiting(const Fingerprint& taken, const Key& key) {
    const auto waiting = waiting_.find(taken);
    if (waiting == waiting_.end()) return;
    waiting->second.erase(key);
    if (waiting->second.empty()) waiting_.erase(waiting);
  }

  std::map<Fingerprint, std::set<Key>> waiting_;  // an index of C, which saves scanning it
};

}  // namespace keyless::reference
