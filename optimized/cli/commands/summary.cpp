// What `build`, `info` and `plan` say about a map, as text and as JSON.
#include "commands/summary.hpp"

#include <array>
#include <cstdio>
#include <filesystem>

#include <nlohmann/json.hpp>

#include <keyless/errors.hpp>

#include "commands/commands.hpp"
#include "io/console.hpp"
#include "map/map_files.hpp"
#include "map/reading.hpp"

namespace keyless::cli {
namespace {

using Json = nlohmann::ordered_json;

struct Part {
  const char* name;
  std::uint64_t Stats::*bytes;
};

constexpr std::array memory_parts = {Part{"values", &Stats::value_bytes},
                                     Part{"fingerprints", &Stats::fingerprint_bytes},
                                     Part{"reductions", &Stats::reduction_bytes},
                                     Part{"collisions", &Stats::collision_bytes},
                                     Part{"offsets", &Stats::offset_bytes},
                                     Part{"bookkeeping", &Stats::bookkeeping_bytes},
                                     Part{"free", &Stats::free_bytes}};

std::string two_decimals(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.2f", number);
  return text.data();
}

std::uint64_t seed_of(const AnyMap& map) { return map.options().seed.value_or(0); }

const Labels* labels_of(const AnyMap& map) {
  return map.kind().values == ValueKind::label ? &map.labels() : nullptr;
}

double bits_above_values(std::uint64_t bits, std::uint64_t keys, const Options& shape) {
  return static_cast<double>(bits) / static_cast<double>(keys) - shape.value_bits;
}

void print_overhead(std::uint64_t bits, std::uint64_t keys, const Options& shape, ValueKind kind) {
  if (keys == 0) return;
  const bool usual = kind == ValueKind::unsigned_integer || kind == ValueKind::label;
  const std::string type = usual ? "" : kind == ValueKind::signed_integer ? "signed " : "float ";
  std::string text = two_decimals(bits_above_values(bits, keys, shape)) + " above the " +
                     std::to_string(shape.value_bits) + "-bit " + type + "values";
  if (keys < shape.capacity) {
    text += " (" + two_decimals(bits_above_values(bits, shape.capacity, shape)) + " when full)";
  }
  constexpr std::uint64_t small_capacity = 1000;
  if (shape.capacity < small_capacity) text += "; fixed costs dominate so small a map";
  print_field("bits a key", text);
}

void print_kind(const MapKind& kind, const Options& shape) {
  print_field("engine", std::string(name_of(kind.engine)));
  const bool ints = kind.keys == KeyKind::integer;
  print_field("key type", ints ? "int, " + counted(shape.key_bits, "bit") : "string");
  print_field("value type", std::string(name_of(kind.values)));
  print_field("value bits", std::to_string(shape.value_bits));
  print_field("check bits", std::to_string(shape.check_bits));
}

void print_state(const AnyMap& map, const Stats& stats, const std::string& path) {
  Options shape = map.options();
  const bool growing = map.kind().engine == EngineKind::growing;
  print_field("keys", grouped(map.size()) + (growing ? ", growing up to " : " of a capacity of ") +
                          grouped(shape.capacity));
  print_field("bytes", grouped(map.memory_bytes()) + " in memory, " +
                           grouped(std::filesystem::file_size(path)) + " in " + path);
  if (growing) shape.capacity = map.size();  // it is never full
  print_overhead(8 * map.memory_bytes(), map.size(), shape, map.kind().values);
  if (const Labels* labels = labels_of(map)) {
    print_field("labels",
                grouped(labels->size()) + " in " + grouped(labels->saved_bytes()) + " more bytes");
  }
  print_field("rounds", std::to_string(stats.round) + " of " + std::to_string(stats.rounds));
  print_field("collisions", grouped(stats.collisions));
  print_field("kernels", std::string(stats.kernels));
}

Json shape_json(const MapKind& kind, const Options& shape) {
  return {{"engine", name_of(kind.engine)}, {"key_type", name_of(kind.keys)},
          {"capacity", shape.capacity},     {"value_bits", shape.value_bits},
          {"key_bits", shape.key_bits},     {"check_bits", shape.check_bits}};
}

Json info_json(const AnyMap& map, const Stats& stats, const std::string& path) {
  const Labels* labels = labels_of(map);
  Json json = shape_json(map.kind(), map.options());
  json["seed"] = std::to_string(seed_of(map));  // many JSON readers round numbers to 53 bits
  json["size"] = map.size();
  json["labels"] = labels ? Json(labels->size()) : Json();
  json["round"] = stats.round;
  json["round_count"] = stats.rounds;
  json["collisions"] = stats.collisions;
  json["kernels"] = stats.kernels;
  json["file_bytes"] = std::filesystem::file_size(path);
  json["memory_bytes"] = map.memory_bytes();
  json["bits_above_values"] =
      map.size() > 0 ? Json(bits_above_values(8 * map.memory_bytes(), map.size(), map.options()))
                     : Json();
  json["value_type"] = name_of(map.kind().values);
  for (const Part& part : memory_parts) json["bytes"][part.name] = stats.*part.bytes;
  return json;
}

Json plan_json(const MapKind& kind, const AnyMap::Plan& plan) {
  Json json = shape_json(kind, plan.options);
  json["segments"] = plan.segments;
  json["buckets"] = plan.buckets;
  json["budget_bits"] = plan.budget_bits;
  for (const AnyMap::Plan::Round& round : plan.rounds) {
    json["rounds"].push_back({{"keys", round.keys}, {"fingerprint_bits", round.fingerprint_bits}});
  }
  return json;
}

}  // namespace

void print_field(std::string name, const std::string& value) {
  constexpr std::size_t name_columns = 16;
  name.resize(name_columns, ' ');
  print(name + value + "\n");
}

std::string describe(ValueType type) {
  const std::string name(name_of(type.kind));
  return type.is_real() ? name : std::to_string(type.bits) + "-bit " + name;
}

std::string describe_cost(const AnyMap& map) {
  std::string bytes = counted(map.memory_bytes(), "byte");
  if (map.size() == 0) return bytes;
  const double bits = bits_above_values(8 * map.memory_bytes(), map.size(), map.options());
  return bytes + " (" + two_decimals(bits) + " bits a key above the values)";
}

void print_time_since(std::chrono::steady_clock::time_point start) {
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  print_field("time", two_decimals(time.count()) + " s");
}

void print_build_summary(const AnyMap& map, const std::string& path,
                         std::chrono::steady_clock::time_point start) {
  print_state(map, map.stats(), path);
  print_time_since(start);
}

void run_info(const Arguments& arguments) {
  const AnyMap map = load_map(arguments.map_path);
  const Stats stats = map.stats();
  if (arguments.json) return print(info_json(map, stats, arguments.map_path).dump(2) + "\n");

  print_kind(map.kind(), map.options());
  print_field("seed", std::to_string(seed_of(map)));
  const std::string flags = Reading::of(map).describe(map.kind().values);
  if (!flags.empty()) print_field("read with", flags);
  print_state(map, stats, arguments.map_path);
  print("memory by part, in bytes\n");
  for (const Part& part : memory_parts) {
    print_field("  " + std::string(part.name), grouped(stats.*part.bytes));
  }
}

void run_plan(const Arguments& arguments) {
  const MapKind kind = arguments.kind();
  if (!arguments.value_bits && !ValueType{kind.values}.is_real()) {
    throw ArgumentError("--value-bits is required, unless --values is float32 or float64");
  }
  const AnyMap::Plan plan = AnyMap::plan(kind, arguments.options());
  if (arguments.json) return print(plan_json(kind, plan).dump(2) + "\n");

  const std::uint64_t budget = plan.budget_bits;
  print_kind(kind, plan.options);
  print_field("capacity", grouped(plan.options.capacity));
  print_field("segments", grouped(plan.segments) + " of " + counted(plan.buckets, "bucket") +
                              (kind.engine == EngineKind::growing ? " at the start" : ""));
  print_field("budget", "at most " + counted((budget + 7) / 8, "byte"));
  print_overhead(budget, plan.options.capacity, plan.options, kind.values);
  for (std::size_t j = 0; j < plan.rounds.size(); ++j) {
    print_field("round " + std::to_string(j + 1),
                counted(plan.rounds[j].keys, "key") + ", " +
                    counted(plan.rounds[j].fingerprint_bits, "fingerprint bit"));
  }
}

}  // namespace keyless::cli
