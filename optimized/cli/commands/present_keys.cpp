// update and erase, which must be given only keys that are present.
#include <unistd.h>

#include <algorithm>
#include <utility>

#include <keyless/errors.hpp>

#include "commands/commands.hpp"
#include "commands/saved_change.hpp"
#include "io/system_error.hpp"
#include "map/destination.hpp"
#include "repeats/superseded_rows.hpp"
#include "rows/gate.hpp"
#include "rows/lookup.hpp"
#include "table/text.hpp"

namespace keyless::cli {
namespace {

void warn_if_unchecked(const AnyMap& map, const std::string& harm) {
  constexpr double rare = 1.0 / 256;
  const EngineKind engine = map.kind().engine;
  if (map.options().check_bits > 0) return;
  if (engine == EngineKind::growing && map.false_positive_rate() < rare) return;
  const std::string share = engine == EngineKind::incremental ? "more than half of" : "some";
  report("warning", "this map has no --check-bits, so it can take " + share +
                        " absent keys for present ones: a mistyped key may " + harm);
}

/// Keys that wait for one call, with the places of their rows.
class PresentKeys {
 public:
  explicit PresentKeys(const Input& input) : input_(input), keys_(input.options().int_keys) {}

  /// Returns whether the batch is full.
  [[nodiscard]] bool push(const Row& row) {
    keys_.push(row);
    places_.push_back(input_.place_of(row));
    return fills_a_query(keys_);
  }

  /// Runs `call(keys, found)`, and empties the batch. `hint(key)` ends the error for an absent key.
  template <class Call, class Hint>
  void apply(const Call& call, const Hint& hint) {
    found_.resize(keys_.size());
    if (call(keys_.keys(), std::span(found_)) < found_.size()) {
      const std::size_t i = std::find(found_.begin(), found_.end(), 0) - found_.begin();
      const std::string key = keys_.text_of(i);
      throw PlacedError(input_.describe(places_[i]) + ": the key " + table::excerpt(key) +
                        " is absent" + hint(key));
    }
    applied_ += keys_.size();
    keys_.clear();
    places_.clear();
  }

  [[nodiscard]] std::uint64_t applied() const { return applied_; }

 private:
  const Input& input_;
  KeyColumn keys_;
  std::vector<std::uint64_t> places_;
  std::vector<std::uint8_t> found_;
  std::uint64_t applied_ = 0;
};

std::string update_rows(const Arguments& arguments, AnyMap& map, Input& input) {
  warn_if_unchecked(map, "overwrite the value of another");
  Gate::Rules rules = Gate::rules_for(map, map.widens());
  if (arguments.values || Reading::of(map).fixes_kind()) rules.kind_may_change = false;
  Gate gate(input, std::move(rules));
  ValueType type = gate.type();
  PresentKeys keys(input);
  ValueColumn values(type);
  const auto flush = [&] {
    keys.apply([&](Keys batch, auto found) { return map.update(batch, values.values(), found); },
               [](const std::string&) { return "; new keys need `keyless add`"; });
    values.resize(0);
  };
  input.for_each_row("updating", [&](Row& row) {
    gate.admit(row, map.labels());
    if (gate.type() != type) {
      flush();
      type = gate.type();
      widen_to(map, type);
      values = ValueColumn(type);
    }
    values.push(row.value);
    if (keys.push(row)) flush();
  });
  flush();
  gate.finish();
  return "applied " + counted(keys.applied(), "update");
}

std::string erase_rows(AnyMap& map, Input& input) {
  warn_if_unchecked(map, "remove another");
  // A key listed twice is absent the second time, when erasing it could remove another key.
  input.allow_more_passes();
  SupersededRows repeats;
  repeats.find_in(input);

  const auto hint = [&](const std::string& key) {
    const bool like_a_row = input.options().is_list() && key.find_first_of("\t,;") != key.npos;
    return like_a_row ? "; to take keys from a table, pass --key-column" : "";
  };
  const auto erase = [&](Keys batch, auto found) { return map.erase(batch, found); };
  PresentKeys keys(input);
  const unsigned key_bits = map.options().key_bits;
  input.for_each_row("erasing", [&](const Row& row) {
    if (!row.blank && std::cmp_greater(std::bit_width(row.int_key), key_bits)) {
      throw table::InputError(row.line, "the key " + table::excerpt(row.key) + " is absent");
    }
    if (!row.blank && !repeats.contains(input.place_of(row)) && keys.push(row))
      keys.apply(erase, hint);
  });
  keys.apply(erase, hint);
  const std::string ignored = " (" + counted(repeats.count(), "repeat") + " ignored)";
  return "erased " + counted(keys.applied(), "key") + (repeats.count() > 0 ? ignored : "");
}

}  // namespace

void run_update(const Arguments& arguments) {
  change_saved_map(arguments, Use::set_values,
                   [&](AnyMap& map, Input& input) { return update_rows(arguments, map, input); });
}

void run_erase(const Arguments& arguments) {
  // `get` takes keys as its arguments, so people give them to `erase` too.
  for (const std::string& operand : arguments.operands) {
    if (operand != "-" && access(operand.c_str(), F_OK) != 0 && errno == ENOENT) {
      throw_system_error("read", operand,
                         "; erase takes files of keys, as in: echo KEY | keyless erase MAP -");
    }
  }
  change_saved_map(arguments, Use::look_up_keys, [&](AnyMap& map, Input& input) {
    if (map.erases()) return erase_rows(map, input);
    throw ArgumentError(arguments.map_path + " has the " + std::string(name_of(map.kind().engine)) +
                        " engine, which cannot erase; build it with --engine dynamic or growing");
  });
}

}  // namespace keyless::cli
