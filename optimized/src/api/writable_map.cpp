#include <keyless/writable_map.hpp>

#include "access.hpp"
#include "api/arguments.hpp"
#include "api/batches.hpp"
#include "api/open_engine.hpp"
#include "api/reshape.hpp"
#include "file/save.hpp"

namespace keyless::detail {

template <class Key>
WritableMap<Key>::WritableMap(std::unique_ptr<Engine<key_view>> engine)
    : ReadableMap<Key>(std::move(engine)) {}

template <class Key>
void WritableMap<Key>::insert(key_view key, std::uint64_t value) {
  auto& engine = Access::engine(*this);
  check_key(engine.plan().shape, key);
  check_value(engine.plan(), value);
  if (!engine.insert(key, value)) throw_full(engine.plan());
}

template <class Key>
bool WritableMap<Key>::update(key_view key, std::uint64_t value) {
  auto& engine = Access::engine(*this);
  check_key(engine.plan().shape, key);
  check_value(engine.plan(), value);
  return engine.update(key, value);
}

template <class Key>
void WritableMap<Key>::insert_batch(std::span<const key_view> keys,
                                    std::span<const std::uint64_t> values, unsigned threads) {
  auto& engine = Access::engine(*this);
  Batches<key_view>::insert(engine, ValueCodec(engine.plan()), keys, values, threads);
}

template <class Key>
void WritableMap<Key>::insert_batch(std::span<const std::string> keys,
                                    std::span<const std::uint64_t> values,
                                    unsigned threads) requires std::same_as<Key, std::string> {
  auto& engine = Access::engine(*this);
  Batches<key_view>::insert(engine, ValueCodec(engine.plan()), keys, values, threads);
}

template <class Key>
std::size_t WritableMap<Key>::update_batch(std::span<const key_view> keys,
                                           std::span<const std::uint64_t> values,
                                           std::span<std::uint8_t> found) {
  auto& engine = Access::engine(*this);
  return Batches<key_view>::update(engine, ValueCodec(engine.plan()), keys, values, found);
}

template <class Key>
std::size_t WritableMap<Key>::update_batch(
    std::span<const std::string> keys, std::span<const std::uint64_t> values,
    std::span<std::uint8_t> found) requires std::same_as<Key, std::string> {
  auto& engine = Access::engine(*this);
  return Batches<key_view>::update(engine, ValueCodec(engine.plan()), keys, values, found);
}

template <class Key>
bool WritableMap<Key>::erase(key_view key) {
  auto& engine = Access::engine(*this);
  check_key(engine.plan().shape, key);
  return engine.erase(key);
}

template <class Key>
std::size_t WritableMap<Key>::erase_batch(std::span<const key_view> keys,
                                          std::span<std::uint8_t> found) {
  return Batches<key_view>::erase(Access::engine(*this), keys, found);
}

template <class Key>
std::size_t WritableMap<Key>::erase_batch(
    std::span<const std::string> keys,
    std::span<std::uint8_t> found) requires std::same_as<Key, std::string> {
  return Batches<key_view>::erase(Access::engine(*this), keys, found);
}

template <class Key>
void WritableMap<Key>::reserve(std::uint64_t capacity) {
  reserve_room(Access::engine(*this), capacity);
}

template <class Key>
void WritableMap<Key>::save(const std::filesystem::path& path) const {
  const auto& engine = Access::engine(*this);
  const Notes none;
  const Notes& notes = this->notes_ ? *this->notes_ : none;
  save_file(
      path, {engine.plan(), engine.seed(), engine.size(), notes.values, notes.metadata},
      [&](SectionWriter& out) { engine.save(out); }, notes.attachment);
}

template class WritableMap<std::uint64_t>;
template class WritableMap<std::string>;

}  // namespace keyless::detail
