#include <keyless/errors.hpp>

#include "commands/commands.hpp"
#include "commands/saved_change.hpp"
#include "commands/summary.hpp"
#include "map/loading.hpp"
#include "map/map_files.hpp"

namespace keyless::cli {
namespace {

/// Raises the capacity and widens the values as far as `add --grow` needs, and returns what it did.
std::string grow(AnyMap& map, std::uint64_t new_keys, ValueType type) {
  const ValueType old_type = ValueType::of(map);
  const std::uint64_t old_capacity = map.options().capacity;
  const std::uint64_t needed = map.size() + new_keys;
  const bool raises = needed > old_capacity && map.kind().engine != EngineKind::growing;
  if (raises && needed > map.reserve_limit()) {
    throw table::InputError("the map would hold " + counted(needed, "key") +
                            ", but without its keys it can grow only to " +
                            grouped(map.reserve_limit()) +
                            "; build it again from the whole input, with --engine growing");
  }
  std::string done;
  if (type != old_type && !map.widens()) {
    // The old values and the new are in memory together, at worst.
    require_memory(map.memory_bytes() + needed * type.bits / 8, "widening the values");
    done = "its values from " + describe(old_type) + " to " + describe(type);
  }
  widen_to(map, type);
  if (!raises) return done;
  map.reserve(needed);
  return "its capacity from " + grouped(old_capacity) + " to " + counted(needed, "key") +
         (done.empty() ? "" : " and " + done);
}

/// A key that was present always collides. New ones do so far less often than this.
void warn_if_present(std::uint64_t keys, std::uint64_t collisions_before, const AnyMap& map) {
  constexpr std::uint64_t enough_keys = 50;
  if (keys < enough_keys || map.stats().collisions < collisions_before + keys) return;
  report("warning",
         "these keys seem to have been present. They have their new values, but each is now "
         "stored twice; `keyless update` changes values at no cost");
}

std::string add_rows(const Arguments& arguments, AnyMap& map, Input& input) {
  const MapKind kind = map.kind();
  const bool stable = kind.engine == EngineKind::stable;
  if (arguments.grow && stable) {
    throw ArgumentError(arguments.map_path +
                        " has the stable engine, which cannot grow; build it " +
                        "again with a larger --capacity or --value-bits, or with --engine growing");
  }
  Reading reading = Reading::of(map);
  input.number_rows_from(reading.rows.value_or(map.size()));
  Gate::Rules rules = Gate::rules_for(map, arguments.grow || map.widens());
  if (arguments.values || (reading.fixes_kind() && !arguments.grow)) rules.kind_may_change = false;
  if (arguments.values && arguments.values->kind != kind.values) {  // so --grow was given
    const bool gains_sign = arguments.values->kind == ValueKind::signed_integer;
    rules.type = {arguments.values->kind,
                  gains_sign ? std::min(rules.type.bits + 1, word_bits) : word_bits};
  }
  if (!arguments.grow && !stable) rules.advice = ", or add with --grow";
  Gate gate(input, std::move(rules));
  Survey survey(input, gate, map.labels(), kind.engine, map.options().capacity);

  const std::string cost_before = describe_cost(map);
  const std::string grown = arguments.grow ? grow(map, survey.keys(), gate.type()) : "";
  const std::uint64_t collisions = map.stats().collisions;
  MapDestination destination(map);
  insert_rows(input, gate, &survey, destination, arguments.threads);
  warn_if_present(survey.keys(), collisions, map);
  if (input.options().new_keys && reading.rows) {
    reading.rows = input.first_row_number() + survey.rows().count;
    map.set_metadata(reading.as_metadata(map.metadata()));
  }
  std::string added = "added " + counted(survey.keys(), "key");
  if (grown.empty()) return added;
  return "grew " + grown + ": the map took " + cost_before + ", and now takes " +
         describe_cost(map) + "\n" + added;
}

}  // namespace

void run_add(const Arguments& arguments) {
  change_saved_map(arguments, Use::build_or_check,
                   [&](AnyMap& map, Input& input) { return add_rows(arguments, map, input); });
}

}  // namespace keyless::cli
