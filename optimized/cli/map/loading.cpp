#include "map/loading.hpp"

#include "map/inserter.hpp"
#include "repeats/key_hash.hpp"
#include "repeats/repeat_sample.hpp"

namespace keyless::cli {
namespace {

/// Only `add` can fill a map after a survey: `build` has compared the count with the capacity.
std::string advice_when_full(EngineKind engine, bool surveyed) {
  if (!surveyed) {
    return "; give a larger --capacity, or none and --engine growing. In a single pass over a "
           "pipe, repeated keys count again; to have them left out, build from a file";
  }
  const bool can_grow = engine != EngineKind::stable;
  return std::string(can_grow ? "; `keyless add --grow` makes room, and a" : "; a") +
         " map built with --engine growing always has room, as has one with a large enough "
         "--capacity. For keys that are present, use `keyless update`";
}

}  // namespace

std::uint64_t RowCount::add(const Row& row, bool int_keys) {
  const std::uint64_t hash = fixed_key_hash(key_bytes(row, int_keys));
  ++count;
  const bool is_word = row.value.is_natural() && row.value.magnitude.bits() <= word_bits;
  const std::uint64_t value =
      is_word ? row.value.magnitude.low_word() : fixed_key_hash(row.value_text);
  checksum = (std::rotl(checksum, 23) + hash + std::rotl(value, 32)) * 0x9E3779B97F4A7C15;
  return hash;
}

Survey::Survey(Input& input, Gate& gate, Labels& labels, EngineKind engine,
               std::uint64_t capacity) {
  input.allow_more_passes();
  const bool int_keys = input.options().int_keys;
  RepeatSample sample;
  input.for_each_row("reading", [&](Row& row) {
    gate.admit(row, labels);
    sample.add(rows_.add(row, int_keys));
  });
  gate.finish();
  if (sample.saw_repeat() || rows_.count > capacity || must_find_every_repeat(engine)) {
    superseded_.find_in(input);
  }
  if (superseded_.count() == 0) return;
  report("note", input.name() + ": " + counted(superseded_.count(), "row") + " of " +
                     grouped(rows_.count) +
                     " left out for a repeated key: the last row of a key wins, " +
                     "and these repeats cost no space");
}

RowCount insert_rows(Input& input, Gate& gate, Survey* survey, Destination& map, unsigned threads) {
  const bool labelled = map.kind().values == ValueKind::label;
  Labels none;
  Labels& labels = labelled ? map.labels() : none;  // a change of type may replace the map
  const bool int_keys = input.options().int_keys;
  Inserter inserter(map, threads, advice_when_full(map.kind().engine, survey != nullptr));
  RepeatSample sample;
  RowCount rows = survey != nullptr ? survey->rows() : RowCount();
  input.for_each_row("inserting", [&](Row& row) {
    if (survey != nullptr && survey->leaves_out(input.place_of(row))) return;
    gate.admit(row, labels);
    if (survey == nullptr) sample.add(rows.add(row, int_keys));
    inserter.insert(row, gate.type());
  });
  inserter.flush();
  gate.finish();

  // A repeat costs about three keys' space: its own, and the whole key in the collision set.
  constexpr std::uint64_t noticeable_share = 200;
  if (sample.repeated_keys() * noticeable_share > rows.count) {
    const bool growing = map.kind().engine == EngineKind::growing;
    report("warning", input.name() + ": about " + counted(sample.repeated_keys(), "key") +
                          " repeated. The last row of each wins, but the repeats cost space. To " +
                          "have them left out, build from a file" +
                          (growing ? "" : ", or without --capacity"));
  }
  return rows;
}

}  // namespace keyless::cli
