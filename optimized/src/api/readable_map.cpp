#include <keyless/readable_map.hpp>

#include "api/arguments.hpp"
#include "api/batches.hpp"
#include "api/open_engine.hpp"

namespace keyless::detail {
namespace {

std::uint64_t notes_bytes(const Notes* notes) {
  return notes != nullptr ? notes->attachment.size() + notes->metadata.size() : 0;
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
  return may_be_present(reader_->plan().shape, key) &&
         reader_->find_bytes({&key, 1}, out, nullptr) == 1;
}

template <class Key>
void ReadableMap<Key>::prefetch(key_view key) const {
  reader_->prefetch(key);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const key_view> keys,
                                 std::span<std::uint64_t> out) const {
  get_batch(keys, out, 1);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const std::string> keys, std::span<std::uint64_t> out)
    const requires std::same_as<Key, std::string> {
  Batches<key_view>::get(*reader_, ValueCodec(reader_->plan()), keys, out, 1);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const key_view> keys, std::span<std::uint64_t> out,
                                 unsigned threads) const {
  Batches<key_view>::get(*reader_, ValueCodec(reader_->plan()), keys, out, threads);
}

template <class Key>
void ReadableMap<Key>::get_batch(std::span<const std::string> keys, std::span<std::uint64_t> out,
                                 unsigned threads) const requires std::same_as<Key, std::string> {
  Batches<key_view>::get(*reader_, ValueCodec(reader_->plan()), keys, out, threads);
}

template <class Key>
std::size_t ReadableMap<Key>::find_batch(std::span<const key_view> keys,
                                         std::span<std::uint64_t> out,
                                         std::span<std::uint8_t> found, unsigned threads) const {
  return Batches<key_view>::find(*reader_, ValueCodec(reader_->plan()), keys, out, found, threads);
}

template <class Key>
std::size_t ReadableMap<Key>::find_batch(
    std::span<const std::string> keys, std::span<std::uint64_t> out, std::span<std::uint8_t> found,
    unsigned threads) const requires std::same_as<Key, std::string> {
  return Batches<key_view>::find(*reader_, ValueCodec(reader_->plan()), keys, out, found, threads);
}

template <class Key>
std::size_t ReadableMap<Key>::find_batch(std::span<const key_view> keys, std::span<std::byte> out,
                                         std::span<std::uint8_t> found, unsigned threads) const {
  return Batches<key_view>::find(*reader_, ValueCodec(reader_->plan()), keys, out, found, threads);
}

template <class Key>
std::size_t ReadableMap<Key>::find_batch(
    std::span<const std::string> keys, std::span<std::byte> out, std::span<std::uint8_t> found,
    unsigned threads) const requires std::same_as<Key, std::string> {
  return Batches<key_view>::find(*reader_, ValueCodec(reader_->plan()), keys, out, found, threads);
}

template <class Key>
std::uint64_t ReadableMap<Key>::size() const {
  return reader_->size();
}

template <class Key>
std::uint64_t ReadableMap<Key>::capacity() const {
  return reader_->plan().capacity();
}

template <class Key>
Options ReadableMap<Key>::options() const {
  return options_of(reader_->plan(), reader_->seed());
}

template <class Key>
std::uint64_t ReadableMap<Key>::memory_bytes() const {
  return reader_->memory_bytes() + notes_bytes(notes_.get());
}

template <class Key>
Stats ReadableMap<Key>::stats() const {
  Stats parts = reader_->stats();
  parts.bookkeeping_bytes += notes_bytes(notes_.get());
  return parts;
}

template class ReadableMap<std::uint64_t>;
template class ReadableMap<std::string>;

}  // namespace keyless::detail
