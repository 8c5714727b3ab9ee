#include "model/runner.hpp"

#include <algorithm>
#include <array>

#include "catalog.hpp"
#include "model/mismatch.hpp"
#include "model/values.hpp"

namespace keyless::differential {

void expect_outcome(const char* who, Outcome actual, Outcome expected) {
  if (actual == expected) return;
  constexpr std::array names{"success", "false", "CapacityError", "ArgumentError"};
  throw Mismatch(std::string(who) + " gives " + names.at(static_cast<std::size_t>(actual)) +
                 ", but should give " + names.at(static_cast<std::size_t>(expected)));
}

Runner::Runner(const Setup& setup, Reach& reach)
    : kernels_(setup.kernels),
      reach_(reach),
      map_(new_subject(setup, kernels_)),
      twin_(new_subject(setup, other_than(kernels_))),
      oracle_(new_oracle(setup, reach)),
      reductions_at_comparison_(reach[Place::reduction]) {
  if (setup.within_budget) budget_bits_ = detail::budget_bits(setup.plan);
  reach_.note(Place::budget, setup.within_budget);
  reach_.note(Place::string_keys, shape().keys == KeyKind::string);
  reach_.note(Place::narrow_keys, shape().key_bits < 64);
  reach_.note(Place::one_bit_values, shape().value_bits == 1);
  reach_.note(Place::word_values, shape().value_bits == 64);
  reach_.note(Place::wide_values, shape().value_bits > 64);
}

void Runner::apply(const Operation& operation) {
  const bool unseen = operation.call == Call::insert && operation.unwatched;
  unwatched_inserts_ = unseen ? unwatched_inserts_ + 1 : 0;
  reach_.note(Place::unwatched_run, unwatched_inserts_ == 32);
  switch (operation.call) {
    case Call::query:
      return compare_answers(*map_, operation.keys);
    case Call::get_batch:
      return compare_batch(*map_, operation.keys);
    case Call::reload:
    case Call::reload_any:
      return reload(operation.call == Call::reload_any);
    case Call::view:
      return view(operation.keys);
    case Call::stats:
      return compare_stats(*map_);
    default:
      return reshapes(operation.call) ? reshape(operation) : write(operation);
  }
}

void Runner::write(const Operation& operation) {
  if (is_any_map_ && operation.call == Call::insert_batch && operation.keys.size() == 1 &&
      operation.threads > 0) {
    return write({Call::insert, operation.keys, operation.values, 1,
                  operation.unwatched});  // it has one form
  }
  const Outcome expected = predict(operation);
  const bool reports =
      !inserts(operation.call) && !arity(operation.call) && expected_found_.size() % 4 != 3;
  std::vector<std::uint8_t> found(reports ? expected_found_.size() : 0, 2);
  expect_outcome("the call", map_->write(operation, found), expected);
  expect(!reports || found == expected_found_, "the batch finds the wrong keys");
  reach_.note(Place::mixed_batch, expected == Outcome::absent && std::ranges::count(found, 1) > 0);
  write_to_twin(operation, expected, expected_found_);
  expect_equal("the twin's size()", twin_->size(), oracle_->size());
  reach_.note(Place::full_map, expected == Outcome::full);
  reach_.note(Place::bad_argument, expected == Outcome::bad_argument);
  reach_.note(Place::threads, expected == Outcome::done && operation.threads > 1);
  writes_since_comparison_ += operation.keys.size();
  if (operation.unwatched) return;

  expect_equal("size()", map_->size(), oracle_->size());
  compare_answers(*map_, operation.keys);
  check_budget();
  if (reach_[Place::reduction] != reductions_at_comparison_ ||
      writes_since_comparison_ > 8 + map_->size() / 2) {
    compare_states();
  }
}

Outcome Runner::predict(const Operation& operation) {
  expected_found_.clear();
  if (operation.threads == 0) return Outcome::bad_argument;
  if (erases(operation.call) && !can_erase(shape().engine)) return Outcome::bad_argument;
  const detail::Plan& plan = oracle_->plan();
  if (operation.call == Call::insert_batch &&
      operation.keys.size() > plan.capacity() - oracle_->size()) {
    return Outcome::full;
  }
  if (!all_fit(operation.keys, shape().key_bits) ||
      !all_fit(operation.values, plan.value_limit_bits())) {
    return Outcome::bad_argument;
  }
  for (std::size_t i = 0; i < operation.keys.size(); ++i) {
    const Value value = takes_values(operation.call) ? operation.values[i] : 0;
    expected_found_.push_back(predict_for_key(operation.call, operation.keys[i], value) ? 1 : 0);
  }
  if (std::ranges::count(expected_found_, 0) == 0) return Outcome::done;
  return inserts(operation.call) ? Outcome::full : Outcome::absent;
}

bool Runner::predict_for_key(Call call, Key key, Value value) {
  const bool present = promised_.contains(key);
  if (inserts(call)) {
    if (!oracle_->insert(key, value)) return false;
    reach_.note(Place::repeat, present);
    promised_[key] = value;
    addresses_.erase(key);  // a repeat may get a new slot
    return true;
  }
  const bool done = updates(call) ? oracle_->update(key, value) : oracle_->erase(key);
  expect(done || !present, "the reference has lost a key");
  if (!present) {
    // Misuse that is not noticed voids the promises to the keys so far. The oracle goes on.
    if (done) promised_.clear();
    reach_.note(Place::misuse, done);
  } else if (updates(call)) {
    promised_[key] = value;
  } else {
    promised_.erase(key);
  }
  return done;
}

void Runner::write_to_twin(const Operation& operation, Outcome expected,
                           std::span<const std::uint8_t> found) {
  if (arity(operation.call) || found.empty()) {
    return expect_outcome("the call on the twin", twin_->write(operation), expected);
  }
  const Call call = operation.call;
  Operation one{inserts(call) ? Call::insert : updates(call) ? Call::update : Call::erase};
  for (std::size_t i = 0; i < operation.keys.size(); ++i) {
    one.keys = {operation.keys[i]};
    if (takes_values(call)) one.values = {operation.values[i]};
    expect_outcome("a call on the twin", twin_->write(one),
                   found[i] == 1 ? Outcome::done : Outcome::absent);
  }
}

Runner::Answers Runner::checked_answers(const Queries& map, Key key) const try {
  const bool fits = key <= largest_of(shape().key_bits);
  const std::optional<Value> expected = fits ? oracle_->find(key) : std::nullopt;
  // Either member must be able to come first after a write.
  if (key % 2 == 0) expect_equal("find", map.find(key), expected);
  const Value value = map.get(key);
  if (const auto promise = promised_.find(key); promise != promised_.end()) {
    expect_equal("get of a present key", value, promise->second);
    expect_equal("the reference's value", expected, promise->second);
  }
  if (key % 2 == 1) expect_equal("find", map.find(key), expected);
  if (expected) expect_equal("get", value, expected);
  expect(value <= largest_of(shape().value_bits), "get gives a value that is too wide");
  expect_equal("the twin's get", twin_->get(key), value);
  return {value, expected};
} catch (const Mismatch& mismatch) {
  throw Mismatch("for the key " + std::to_string(key) + ", " + mismatch.what());
}

void Runner::compare_answers(const Queries& map, std::span<const Key> keys) const {
  for (const Key key : keys) checked_answers(map, key);
}

void Runner::compare_batch(const Queries& map, std::span<const Key> keys) const {
  const std::vector<Value> values = map.get_batch(keys);
  const Findings findings = map.find_batch(keys);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const Answers single = checked_answers(map, keys[i]);
    expect_equal("a value from get_batch", values[i], single.get);
    expect_equal("a value from find_batch", findings[i], single.find);
  }
}

void Runner::compare_stats(const Queries& map) const {
  const std::uint64_t memory_first = oracle_->size() % 2 == 0 ? map.memory_bytes() : 0;
  const Stats stats = map.stats();
  expect_equal("size()", map.size(), oracle_->size());
  expect_equal("stats().rounds", stats.rounds, oracle_->plan().rounds.size());
  const Totals totals = oracle_->totals();
  expect_equal("stats().round", stats.round, totals.round + 1);
  expect_equal("stats().collisions", stats.collisions, totals.collisions);
  expect_equal("stats().value_bytes", stats.value_bytes, (totals.value_bits + 7) / 8);
  std::uint64_t rest = memory_first != 0 ? memory_first : map.memory_bytes();
  for (const std::uint64_t part :
       {stats.value_bytes, stats.fingerprint_bytes, stats.reduction_bytes, stats.collision_bytes,
        stats.offset_bytes, stats.bookkeeping_bytes, stats.free_bytes}) {
    expect(part <= rest, "the parts in stats() are more than memory_bytes()");
    rest -= part;
  }
  expect_equal("the memory that stats() leaves out", rest, 0);
}

void Runner::check_budget() const {
  if (!budget_bits_ || 8 * map_->memory_bytes() <= *budget_bits_) return;
  expect(8 * (map_->memory_bytes() - bytes_spilled_for_crowding()) <= *budget_bits_,
         "the map is over its budget");
}

void Runner::compare_states() {
  map_->check_invariants();
  check_budget();
  const AnyEngine engine = map_->engine();
  std::visit(
      [&](const auto* inner) {
        expect(inner->plan() == oracle_->plan(), "the plan is not as predicted");
      },
      engine);
  oracle_->compare_state(engine);
  compare_stats(*map_);
  expect(map_->save() == twin_->save(), "the map and its twin save different bytes");
  const std::vector<Key> keys = present_keys();
  const std::vector<Value> values = map_->get_batch(keys);
  auto value = values.begin();
  for (const auto& promise : promised_) {
    expect_equal("a present key's value from get_batch", *value++, promise.second);
  }
  if (shape().engine == EngineKind::stable) compare_addresses();
  writes_since_comparison_ = 0;
  reductions_at_comparison_ = reach_[Place::reduction];
  reach_.note(Place::comparison);
}

void Runner::compare_addresses() {
  if (shape().value_bits % 8 != 0 || is_any_map_) return;
  for (const auto& [key, value] : promised_) {
    const std::span<const std::byte> bytes = map_->value_in_place(key).value();
    expect(!bytes.empty(), "view of a present key is empty");
    expect_equal("view of a present key", value_of(bytes, shape().value_bits), value);
    expect(addresses_.emplace(key, bytes.data()).first->second == bytes.data(),
           "a value has moved");
  }
}

void Runner::reload(bool as_any_map) {
  check_budget();  // a load may take less memory than the map had grown to
  kernels_ = other_than(kernels_);
  map_ = as_any_map ? any_subject(map_->save()) : load_subject(map_->save(), kernels_);
  is_any_map_ = as_any_map;
  reach_.note(Place::any_map, as_any_map);
  addresses_.clear();
  compare_states();
  reach_.note(Place::reload);
}

void Runner::view(std::span<const Key> keys) const {
  const FileBytes file = map_->save();
  const std::unique_ptr<Queries> mapped = view_subject(file, kernels_);
  compare_batch(*mapped, keys);
  compare_batch(*mapped, present_keys());
  compare_stats(*mapped);
  reach_.note(Place::view);
}

std::vector<Key> Runner::present_keys() const {
  std::vector<Key> keys;
  keys.reserve(promised_.size());
  for (const auto& promise : promised_) keys.push_back(promise.first);
  return keys;
}

void run(const Script& script, Reach& reach) {
  std::size_t started = 0;
  try {
    Runner runner(script.setup, reach);
    for (const Operation& operation : script.operations) {
      ++started;
      runner.apply(operation);
    }
    runner.compare_states();
  } catch (const std::exception& error) {
    throw Mismatch("by operation " + std::to_string(started) + ": " + error.what());
  }
}

}  // namespace keyless::differential
