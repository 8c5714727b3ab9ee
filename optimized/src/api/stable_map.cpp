#include <keyless/errors.hpp>
#include <keyless/stable_map.hpp>

#include "access.hpp"
#include "api/arguments.hpp"
#include "api/batches.hpp"
#include "api/open_engine.hpp"

namespace keyless {

using detail::Access;
using detail::ValueBytes;

template <class Key>
StableMap<Key>::StableMap(const Options& options)
    : Base(detail::new_engine<key_view>(EngineKind::stable, options)) {}

template <class Key>
StableMap<Key> StableMap<Key>::load(const std::filesystem::path& path) {
  return detail::loaded_map<StableMap>(EngineKind::stable, path);
}

template <class Key>
void StableMap<Key>::insert(key_view key, ValueBytes value) {
  auto& engine = Access::engine(*this);
  detail::check_key(engine.plan().shape, key);
  detail::check_value_bytes(engine.plan().shape, 1, value);
  if (!engine.insert_bytes(key, value)) detail::throw_full(engine.plan());
}

template <class Key>
bool StableMap<Key>::update(key_view key, ValueBytes value) {
  auto& engine = Access::engine(*this);
  detail::check_key(engine.plan().shape, key);
  detail::check_value_bytes(engine.plan().shape, 1, value);
  return engine.update_bytes({&key, 1}, value, nullptr) == 1;
}

template <class Key>
void StableMap<Key>::insert_batch(std::span<const key_view> keys, ValueBytes values,
                                  unsigned threads) {
  auto& engine = Access::engine(*this);
  detail::Batches<key_view>::insert(engine, detail::ValueCodec(engine.plan()), keys, values,
                                    threads);
}

template <class Key>
void StableMap<Key>::insert_batch(std::span<const std::string> keys, ValueBytes values,
                                  unsigned threads) requires std::same_as<Key, std::string> {
  auto& engine = Access::engine(*this);
  detail::Batches<key_view>::insert(engine, detail::ValueCodec(engine.plan()), keys, values,
                                    threads);
}

template <class Key>
std::size_t StableMap<Key>::update_batch(std::span<const key_view> keys, ValueBytes values,
                                         std::span<std::uint8_t> found) {
  auto& engine = Access::engine(*this);
  return detail::Batches<key_view>::update(engine, detail::ValueCodec(engine.plan()), keys, values,
                                           found);
}

template <class Key>
std::size_t StableMap<Key>::update_batch(
    std::span<const std::string> keys, ValueBytes values,
    std::span<std::uint8_t> found) requires std::same_as<Key, std::string> {
  auto& engine = Access::engine(*this);
  return detail::Batches<key_view>::update(engine, detail::ValueCodec(engine.plan()), keys, values,
                                           found);
}

template <class Key>
ValueBytes StableMap<Key>::view(key_view key) const& {
  const auto& engine = Access::engine(*this);
  const unsigned width = engine.plan().shape.value_bits;
  if (width % 8 != 0) {
    throw ArgumentError("view needs values of whole bytes, but value_bits is " +
                        std::to_string(width) + ": copy the value with find");
  }
  if (!detail::may_be_present(engine.plan().shape, key)) return {};
  const std::byte* const value = engine.address_of(key);
  return {value, value == nullptr ? 0 : width / 8};
}

template class StableMap<std::uint64_t>;
template class StableMap<std::string>;

}  // namespace keyless
