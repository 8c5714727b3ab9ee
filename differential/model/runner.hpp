// Runs a script on the library and on its models side by side, and compares them.
#pragma once

#include <map>

#include "model/oracle.hpp"

namespace keyless::differential {

/// Makes each call on four things, and throws `Mismatch` when they disagree:
///
///   the map        with batches and threads, saved and loaded whenever the script says so
///   its twin       one key at a time, never loaded, and at first on the other kernel set
///   the oracle     which fixes the map's whole state, and the answers for absent keys
///   a std::map     which knows nothing of the construction, and fixes what users are promised
class Runner {
 public:
  Runner(const Setup& setup, Reach& reach);

  /// Compares the answers at once. The states are compared at each reduction, and otherwise at
  /// intervals that keep the cost of an operation constant.
  void apply(const Operation& operation);
  void compare_states();

  [[nodiscard]] const Subject& map() const { return *map_; }

 private:
  void write(const Operation& operation);
  Outcome predict(const Operation& operation);
  bool predict_for_key(Call call, Key key, Value value);
  void write_to_twin(const Operation& operation, Outcome expected,
                     std::span<const std::uint8_t> found);
  // These four are in reshaping.cpp.
  void reshape(const Operation& operation);
  [[nodiscard]] bool allows(const Operation& reshaping) const;
  [[nodiscard]] bool changes(const Operation& reshaping) const;
  void follow_shrink(const Operation& operation, std::uint64_t size);

  struct Answers {
    Value get;
    std::optional<Value> find;
  };
  // NOLINTNEXTLINE(modernize-use-nodiscard): it is called for its checks too
  Answers checked_answers(const Queries& map, Key key) const;
  void compare_answers(const Queries& map, std::span<const Key> keys) const;
  void compare_batch(const Queries& map, std::span<const Key> keys) const;
  void compare_stats(const Queries& map) const;
  void check_budget() const;
  [[nodiscard]] std::uint64_t bytes_spilled_for_crowding() const;
  void compare_addresses();
  void reload(bool as_any_map);
  void view(std::span<const Key> keys) const;
  [[nodiscard]] std::vector<Key> present_keys() const;
  [[nodiscard]] const detail::Shape& shape() const { return oracle_->plan().shape; }

  std::optional<std::uint64_t> budget_bits_;
  detail::KernelSet kernels_;
  bool is_any_map_ = false;
  Reach& reach_;
  std::unique_ptr<Subject> map_;
  std::unique_ptr<Subject> twin_;
  std::unique_ptr<Oracle> oracle_;
  std::map<Key, Value> promised_;
  std::map<Key, const void*> addresses_;      // of a StableMap's values, at the last comparison
  std::vector<std::uint8_t> expected_found_;  // for each key that the latest write gets to
  std::uint64_t writes_since_comparison_ = 0;
  std::uint64_t reductions_at_comparison_ = 0;
  std::uint64_t unwatched_inserts_ = 0;
};

void expect_outcome(const char* who, Outcome actual, Outcome expected);

/// Runs a whole script. Any failure, an unexpected exception too, is a `Mismatch` that says where.
void run(const Script& script, Reach& reach);

}  // namespace keyless::differential
