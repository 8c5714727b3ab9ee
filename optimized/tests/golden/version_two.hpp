// The small maps that the golden files of format version 2 hold. Their plans are written out, so
// that tuning a planner changes no file.
#pragma once

#include <functional>

#include "golden/features.hpp"
#include "golden/filled.hpp"

namespace keyless::golden {

struct NewSpecimen {
  std::string name;
  Features claims;  ///< What the file is there to cover. A test finds each of them in it.
  std::vector<std::uint8_t> bytes;
  /// How many keys the file's map gets wrong. A part has no such function.
  std::function<std::size_t(const AnyMap&)> count_wrong = {};
};

inline std::string new_file_name(const std::string& name) { return "v2-" + name + ".keyless"; }

/// Its name ends in its type of key.
template <class Key>
NewSpecimen specimen_of(const std::string& name, const Filled<Key>& map, Features claims) {
  const std::string keys(name_of(detail::kind_of<ViewOf<Key>>));
  claims.insert(keys + " keys");
  return {new_file_name(name + "-" + keys), std::move(claims), map.bytes(),
          [map](const AnyMap& saved) { return map.count_wrong(saved); }};
}

/// An empty growing map whose values widen. It has 2 segments from 81 keys on, 3 and 4 from 161 and
/// 171, and 5 to 8 from 321, 331, 341 and 351.
template <class Key>
Filled<Key> growing_map(unsigned lead_bits, unsigned ceiling_bits = 36, unsigned key_bits = 64,
                        unsigned check_bits = 0) {
  const std::uint64_t ceiling = std::uint64_t{1} << ceiling_bits;
  detail::Plan plan{
      {EngineKind::growing, detail::kind_of<ViewOf<Key>>, ceiling, 1, key_bits, check_bits},
      /*segments=*/1,
      /*buckets=*/1,
      {{ceiling, 12}}};
  plan.lead_bits = lead_bits;
  plan.growth = {2, 40, true};
  return Filled<Key>(plan);
}

/// Growing maps at several points of their lives, and one that was then shrunk.
template <class Key>
std::vector<NewSpecimen> grown_specimens() {
  constexpr bool strings = std::is_same_v<Key, std::string>;
  const auto fresh = [] { return growing_map<Key>(strings ? 19 : 18); };
  // Merging leaves only the leads of the keys that it spills. The last inserts are repeats.
  const auto merged = [&] {
    return fresh().insert(0, 4000).crowd(4000, 220).erase(0, 3850).insert(3940, 4000);
  };
  return {
      specimen_of("growing", merged(),
                  {"growing", "several segments", "widened", "collision", "spilled lead"}),
      specimen_of("shrunk", merged().shrink({{400, 4}, {100, 1}}).reserve(600).fill(0, 550),
                  {"shrunk", "several segments", "reserve in use", "collision", "spilled lead"}),
      specimen_of("mid-split", fresh().insert(0, strings ? 345 : 335), {"mid-split"}),
      // A key that finds its bucket full after the last split is spilled whole.
      specimen_of("growing-spilled", fresh().insert(0, 175).crowd(175, 135),
                  {"growing", "spilled key"})};
}

/// A growing map with these options, and the same map shrunk to its size.
template <class Make>
std::vector<NewSpecimen> growing_and_shrunk(const std::string& name, const Make& make,
                                            unsigned fingerprint_bits, const Features& claims) {
  const auto and_also = [&](const char* claim) {
    Features all = claims;
    all.insert(claim);
    return all;
  };
  // The last inserts are repeats, which collide unless a lead is the whole key.
  const auto filled = [&] { return make().insert(0, 190).insert(0, 10); };
  return {specimen_of("growing-" + name, filled(), and_also("growing")),
          specimen_of("shrunk-" + name, filled().shrink({{200, fingerprint_bits}}),
                      and_also("shrunk"))};
}

/// A map that was made with a capacity of 200, and has gone beyond it.
template <class Key>
NewSpecimen reserved_specimen(EngineKind engine, const std::vector<detail::Round>& rounds) {
  Filled<Key> map({{engine, detail::kind_of<ViewOf<Key>>, 200, 9}, 2, 2, rounds});
  map.insert(0, 200).reserve(300).insert(200, 290);
  if (engine == EngineKind::dynamic) map.erase(190, 210);
  const std::string name(name_of(engine));
  return specimen_of("reserved-" + name, map,
                     {name, "never shrunk", "reserve in use", "collision"});
}

/// A map of one key, with metadata, whose value has these bits.
inline NewSpecimen typed_specimen(EngineKind engine, ValueKind kind, unsigned value_bits,
                                  std::uint64_t bits, double value) {
  const auto map = detail::make_engine<std::string_view>(
      {{engine, KeyKind::string, 10, value_bits}, 1, 1, {{10, 8}}}, seed);
  static_cast<void>(map->insert("key", bits));
  const auto count_wrong = [=](const AnyMap& saved) -> std::size_t {
    double answer = 0;
    saved.get("key", answer);
    return answer == value && saved.metadata() == "a note\n" ? 0 : 1;
  };
  const std::string name(name_of(engine));
  const std::string values(name_of(kind));
  return {new_file_name(name + "-" + values + "-values"),
          {name, values + " values", "metadata"},
          detail::save_bytes({map->plan(), seed, 1, kind, "a note\n"},
                             [&](detail::SectionWriter& out) { map->save(out); }),
          count_wrong};
}

/// Every whole map, except those that parts.hpp divides.
inline std::vector<NewSpecimen> version_two() {
  using Int = std::uint64_t;
  using String = std::string;
  std::vector<NewSpecimen> all = {
      typed_specimen(EngineKind::incremental, ValueKind::signed_integer, 3, 5, -3),
      typed_specimen(EngineKind::stable, ValueKind::float32, 32, 0x3fc00000, 1.5),
      typed_specimen(EngineKind::dynamic, ValueKind::float64, 64, 0xbfb999999999999a, -0.1),
      reserved_specimen<Int>(EngineKind::incremental, {{120, 5}, {80, 2}}),
      reserved_specimen<String>(EngineKind::dynamic, {{200, 2}}),
      specimen_of("empty-growing", growing_map<String>(38), {"empty", "growing"}),
      specimen_of("empty-shrunk", growing_map<Int>(38).shrink({{0, 0}}), {"empty", "shrunk"})};
  const auto add = [&](const std::vector<NewSpecimen>& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  add(grown_specimens<Int>());
  add(grown_specimens<String>());
  add(growing_and_shrunk("checked", [] { return growing_map<String>(52, 36, 64, 16); }, 16,
                         {"check bits", "collision"}));
  add(growing_and_shrunk("checked-narrow", [] { return growing_map<Int>(21, 12, 37, 9); }, 9,
                         {"check bits", "narrow keys", "collision"}));
  add(growing_and_shrunk("narrow", [] { return growing_map<Int>(20, 20, 20); }, 0,
                         {"narrow keys", "leads are whole keys"}));
  return all;
}

}  // namespace keyless::golden
