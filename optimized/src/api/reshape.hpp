// The checked forms of the calls that give a map another capacity.
#pragma once

#include <keyless/errors.hpp>

#include "catalog.hpp"

namespace keyless::detail {

inline std::uint64_t reserve_limit_of(const Plan& plan) {
  const auto limit = row_of(plan.shape.engine).reserve_limit;
  return limit == nullptr ? plan.capacity() : limit(plan);
}

template <class KeyView>
void reserve_room(Engine<KeyView>& engine, std::uint64_t capacity) {
  const Plan& plan = engine.plan();
  if (capacity <= plan.capacity()) return;
  if (capacity <= reserve_limit_of(plan)) return engine.reserve(capacity);
  throw ArgumentError("cannot reserve a capacity of " + std::to_string(capacity) + ": this " +
                      std::string(name_of(plan.shape.engine)) + " map, made for " +
                      std::to_string(plan.shape.capacity) + " keys, can take at most " +
                      std::to_string(reserve_limit_of(plan)));
}

/// A growing map like this one, as it was before its first key.
template <class KeyView>
std::unique_ptr<Engine<KeyView>> emptied_engine(const Engine<KeyView>& growing) {
  Plan plan = growing.plan();
  plan.segments = plan.buckets = 1;
  if (plan.growth.widens) plan.shape.value_bits = 1;
  return make_engine<KeyView>(plan, growing.seed());
}

template <class KeyView>
std::unique_ptr<Engine<KeyView>> shrunk_engine(Engine<KeyView>& engine,
                                               const ShrinkOptions& options) {
  const EngineKind kind = engine.plan().shape.engine;
  if (row_of(kind).shrunk_plan == nullptr) throw_unsupported(kind, "shrink");
  const Plan plan = row_of(kind).shrunk_plan(engine.plan(), engine.size(), options);
  validate(plan);
  return engine.shrink(plan);
}

}  // namespace keyless::detail
