#include <keyless/detail/readable_map.hpp>

#include "api/arguments.hpp"
#include "api/key_views.hpp"
#include "engine.hpp"

namespace keyless::detail {
namespace {

template <class KeyView>
std::uint64_t attachment_bytes(const Reader<KeyView>& reader) {
  return reader.attachment ? reader.attachment->size() : 0;
}

}  // namespace

template <class Key>
ReadableMap<Key>::ReadableMap(std::unique_ptr<Reader<key_view>> reader)
    : reader_(std::move(reader)) {}

template <class Key>
ReadableMap<Key>::ReadableMap(ReadableMap&&) noexcept = default;

template <class Key>
ReadableMap<Key>& ReadableMap<Key>::operator=(ReadableMap&&) noexcept = default;

template <class Key>
ReadableMap<Key>::~ReadableMap() = default;

template <class Key>
std::uint64_t ReadableMap<Key>::get(key_view key) const {
  return reader_->get(key);
}

template <class Key>
std::optional<std::uint64_t> ReadableMap<Key>::find(key_view key) const {
  if (may_be_present(reader_->plan().shape, key)) return reader_->find(key);
  check_word_values(reader_->plan().shape);  // as the engine would
  return {};
}

template <class Key>
bool ReadableMap<Key>::find(key_view key, std::span<std::byte> out) const {
  check_value_length(reader_->plan().shape, 1, out.size());
  return may_be_present(reader_->plan().shape, key) && reader_->find_bytes(key, out);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const key_view> keys,
                                 std::span<std::uint64_t> out) const {
  check_same_length(keys.size(), out.size());
  reader_->get_batch(keys, out);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const std::string> keys, std::span<std::uint64_t> out)
    const requires std::same_as<Key, std::string> {
  check_same_length(keys.size(), out.size());
  if constexpr (std::same_as<Key, std::string>) {
    for_each_piece_as_views(keys, [&](std::span<const key_view> views, std::size_t first) {
      reader_->get_batch(views, out.subspan(first, views.size()));
    });
  }
}

template <class Key>
std::uint64_t ReadableMap<Key>::size() const {
  return reader_->size();
}

template <class Key>
std::uint64_t ReadableMap<Key>::capacity() const {
  return reader_->plan().shape.capacity;
}

template <class Key>
Options ReadableMap<Key>::options() const {
  const Shape& shape = reader_->plan().shape;
  return {shape.capacity, shape.value_bits, shape.key_bits, shape.check_bits, reader_->seed()};
}

template <class Key>
std::uint64_t ReadableMap<Key>::memory_bytes() const {
  return reader_->memory_bytes() + attachment_bytes(*reader_);
}

template <class Key>
Stats ReadableMap<Key>::stats() const {
  Stats parts = reader_->stats();
  parts.bookkeeping_bytes += attachment_bytes(*reader_);
  return parts;
}

template class ReadableMap<std::uint64_t>;
template class ReadableMap<std::string>;

}  // namespace keyless::detail
