// The stored forms that a file has, by name: what a specimen can claim to cover.
#pragma once

#include <bit>
#include <set>
#include <string>

#include "catalog.hpp"
#include "file/container.hpp"
#include "packed/snapshot.hpp"

namespace keyless::golden {

using Features = std::set<std::string>;

template <class KeyView>
void add_collision_features(const detail::Container& file, Features& features) {
  const auto engine = detail::load_engine<KeyView>(file);
  for (std::uint32_t segment = 0; segment < engine->plan().segments; ++segment) {
    for (const auto& key : detail::packed::snapshot(*engine, segment).collisions) {
      const bool is_bare = key.location.tail == detail::bare_lead;
      features.insert(!key.spilled ? "collision" : is_bare ? "spilled lead" : "spilled key");
    }
  }
}

inline Features features_of(const detail::Container& file) {
  const detail::FileHeader& header = file.header();
  const detail::Plan& plan = header.plan;
  const detail::Shape& shape = plan.shape;
  const bool grows = shape.engine == EngineKind::growing;
  Features features = {std::string(name_of(shape.engine)),
                       std::string(name_of(shape.keys)) + " keys",
                       std::string(name_of(header.values)) + " values"};
  const auto add = [&](const char* name, bool holds) {
    if (holds) features.insert(name);
  };
  add("empty", header.size == 0);
  add("metadata", !header.metadata.empty());
  add("several segments", plan.segments > 1);
  add("mid-split", grows && !std::has_single_bit(plan.segments));
  add("widened", plan.growth.widens && shape.value_bits > 1);
  add("shrunk", !grows && plan.lead_bits > 0);
  add("never shrunk", !grows && plan.lead_bits == 0);
  add("reserve in use", plan.reserved > 0 && header.size > shape.capacity);
  add("check bits", shape.check_bits > 0);
  add("narrow keys", shape.key_bits < 64);
  add("leads are whole keys", plan.lead_bits == shape.key_bits);
  add("part", header.part.count > 0);
  add("no sections", file.section_count() == 0);
  add("sections", file.section_count() > 0);

  if (header.part.count > 0 || shape.engine == EngineKind::stable) return features;
  if (shape.keys == KeyKind::string) {
    add_collision_features<std::string_view>(file, features);
  } else {
    add_collision_features<std::uint64_t>(file, features);
  }
  return features;
}

}  // namespace keyless::golden
