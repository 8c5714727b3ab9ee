#include <keyless/errors.hpp>
#include <keyless/stable_map.hpp>

#include "access.hpp"
#include "api/arguments.hpp"
#include "api/key_views.hpp"
#include "api/open_engine.hpp"
#include "stable/stable_engine.hpp"

namespace keyless {
namespace {

using ValueBytes = std::span<const std::byte>;

template <class Key>
auto& stable_engine_of(const StableMap<Key>& map) {
  using Engine = detail::stable::StableEngine<typename StableMap<Key>::key_view>;
  return static_cast<Engine&>(detail::Access::engine(map));
}

template <class KeyView>
void check_byte_batch(const detail::Engine<KeyView>& engine, std::size_t keys, ValueBytes values,
                      unsigned threads) {
  detail::check_threads(threads);
  detail::check_value_bytes(engine.plan().shape, keys, values);
  detail::check_room(engine.plan().shape, engine.size(), keys);
}

}  // namespace

template <class Key>
StableMap<Key>::StableMap(const Options& options)
    : Base(detail::new_engine<key_view>(detail::EngineKind::stable, options)) {}

template <class Key>
StableMap<Key> StableMap<Key>::load(const std::filesystem::path& path) {
  return detail::Access::wrap<StableMap>(
      detail::saved_engine<key_view>(detail::EngineKind::stable, path));
}

template <class Key>
void StableMap<Key>::insert(key_view key, ValueBytes value) {
  auto& engine = stable_engine_of(*this);
  detail::check_key(engine.plan().shape, key);
  detail::check_value_bytes(engine.plan().shape, 1, value);
  if (!engine.insert_bytes(key, value)) detail::throw_full(engine.plan().shape);
}

template <class Key>
bool StableMap<Key>::update(key_view key, ValueBytes value) {
  auto& engine = stable_engine_of(*this);
  detail::check_key(engine.plan().shape, key);
  detail::check_value_bytes(engine.plan().shape, 1, value);
  return engine.update_bytes(key, value);
}

template <class Key>
void StableMap<Key>::insert_batch(std::span<const key_view> keys, ValueBytes values,
                                  unsigned threads) {
  auto& engine = stable_engine_of(*this);
  check_byte_batch(engine, keys.size(), values, threads);
  detail::check_keys(engine.plan().shape, keys);
  engine.insert_batch_bytes(keys, values, threads);
}

template <class Key>
void StableMap<Key>::insert_batch(std::span<const std::string> keys, ValueBytes values,
                                  unsigned threads) requires std::same_as<Key, std::string> {
  auto& engine = stable_engine_of(*this);
  check_byte_batch(engine, keys.size(), values, threads);
  if constexpr (std::same_as<Key, std::string>) {
    const std::size_t each = detail::bytes_for(engine.plan().shape.value_bits);
    detail::for_each_piece_as_views(keys, [&](std::span<const key_view> views, std::size_t first) {
      engine.insert_batch_bytes(views, values.subspan(first * each, views.size() * each), threads);
    });
  }
}

template <class Key>
ValueBytes StableMap<Key>::view(key_view key) const& {
  const auto& engine = stable_engine_of(*this);
  const unsigned width = engine.plan().shape.value_bits;
  if (width % 8 != 0) {
    throw ArgumentError("view needs values of whole bytes, but value_bits is " +
                        std::to_string(width) + ": copy the value with find");
  }
  if (!detail::may_be_present(engine.plan().shape, key)) return {};
  const detail::stable::ValueSlot slot = engine.slot_of(key);
  if (!slot) return {};
  return std::as_bytes(std::span(slot.address(), width / 8));
}

template class StableMap<std::uint64_t>;
template class StableMap<std::string>;

}  // namespace keyless
