#include <keyless/detail/writable_map.hpp>

#include "access.hpp"
#include "api/arguments.hpp"
#include "api/key_views.hpp"
#include "file/save.hpp"

namespace keyless::detail {
namespace {

template <class KeyView>
void check_batch(const Engine<KeyView>& engine, std::size_t keys,
                 std::span<const std::uint64_t> values, unsigned threads) {
  check_threads(threads);
  check_same_length(keys, values.size());
  check_room(engine.plan().shape, engine.size(), keys);
  check_values(engine.plan().shape, values);
}

}  // namespace

template <class Key>
WritableMap<Key>::WritableMap(std::unique_ptr<Engine<key_view>> engine)
    : ReadableMap<Key>(std::move(engine)) {}

template <class Key>
void WritableMap<Key>::insert(key_view key, std::uint64_t value) {
  auto& engine = Access::engine(*this);
  check_key(engine.plan().shape, key);
  check_value(engine.plan().shape, value);
  if (!engine.insert(key, value)) throw_full(engine.plan().shape);
}

template <class Key>
bool WritableMap<Key>::update(key_view key, std::uint64_t value) {
  auto& engine = Access::engine(*this);
  check_key(engine.plan().shape, key);
  check_value(engine.plan().shape, value);
  return engine.update(key, value);
}

template <class Key>
void WritableMap<Key>::insert_batch(std::span<const key_view> keys,
                                    std::span<const std::uint64_t> values, unsigned threads) {
  auto& engine = Access::engine(*this);
  check_batch(engine, keys.size(), values, threads);
  check_keys(engine.plan().shape, keys);
  engine.insert_batch(keys, values, threads);
}

template <class Key>
void WritableMap<Key>::insert_batch(std::span<const std::string> keys,
                                    std::span<const std::uint64_t> values,
                                    unsigned threads) requires std::same_as<Key, std::string> {
  auto& engine = Access::engine(*this);
  check_batch(engine, keys.size(), values, threads);
  if constexpr (std::same_as<Key, std::string>) {
    for_each_piece_as_views(keys, [&](std::span<const key_view> views, std::size_t first) {
      engine.insert_batch(views, values.subspan(first, views.size()), threads);
    });
  }
}

template <class Key>
void WritableMap<Key>::save(const std::filesystem::path& path) const {
  const auto& engine = Access::engine(*this);
  save_file(
      path, {engine.plan(), engine.seed(), engine.size()},
      [&](SectionWriter& out) { engine.save(out); },
      engine.attachment ? Bytes(*engine.attachment) : Bytes());
}

template class WritableMap<std::uint64_t>;
template class WritableMap<std::string>;

}  // namespace keyless::detail
