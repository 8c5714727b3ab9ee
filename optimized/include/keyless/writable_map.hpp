// The members that change or save an `IncrementalMap`, `GrowingMap`, `DynamicMap` or `StableMap`.
// Call them on those classes. The names in `keyless::detail` may change.
#pragma once

#include <filesystem>

#include <keyless/readable_map.hpp>

namespace keyless::detail {

template <class KeyView>
class Engine;

/// A call that throws leaves the map as it was, except as noted.
template <class Key>
class WritableMap : public ReadableMap<Key> {
 public:
  using typename ReadableMap<Key>::key_view;

  /// Adds a key. Throws `CapacityError` if the map is full.
  ///
  /// For a key that is present, use `update`. Inserting it again harms no other key and gives it
  /// the new value, but it may count twice towards the capacity, and an `erase` may then bring the
  /// first value back.
  void insert(key_view key, std::uint64_t value);

  /// Changes the value of a key that must be present, at no cost in space. Returns false if the key
  /// is certainly absent. For any other absent key it may OVERWRITE A DIFFERENT KEY'S VALUE.
  bool update(key_view key, std::uint64_t value);

  /// Inserts the pairs in order, faster than a loop would. The batch is checked before it starts,
  /// with every key counted as new. If memory runs out part-way, some of the batch is in the map
  /// and no earlier key is lost. Up to `threads` threads do the work, with the same result;
  /// maps of under two million keys may use only one.
  void insert_batch(std::span<const key_view> keys, std::span<const std::uint64_t> values,
                    unsigned threads = 1);
  void insert_batch(std::span<const std::string> keys, std::span<const std::uint64_t> values,
                    unsigned threads = 1) requires std::same_as<Key, std::string>;

  /// `update` for each pair in order, faster than a loop would. The batch is checked before it
  /// starts. Returns the number of keys found, and fills `found` as `find_batch` does.
  std::size_t update_batch(std::span<const key_view> keys, std::span<const std::uint64_t> values,
                           std::span<std::uint8_t> found = {});
  std::size_t update_batch(
      std::span<const std::string> keys, std::span<const std::uint64_t> values,
      std::span<std::uint8_t> found = {}) requires std::same_as<Key, std::string>;

  /// Writes the map to `path`, atomically and durably: the file is always whole, and after a
  /// failure it is the old one unless the `IoError` says that only the last sync failed.
  void save(const std::filesystem::path& path) const;

 protected:
  explicit WritableMap(std::unique_ptr<Engine<key_view>> engine);
  WritableMap(WritableMap&&) noexcept = default;
  WritableMap& operator=(WritableMap&&) noexcept = default;
  ~WritableMap() = default;

  // Only some maps have these members. Their headers make them public, and document them.
  bool erase(key_view key);
  std::size_t erase_batch(std::span<const key_view> keys, std::span<std::uint8_t> found = {});
  std::size_t erase_batch(
      std::span<const std::string> keys,
      std::span<std::uint8_t> found = {}) requires std::same_as<Key, std::string>;
  void reserve(std::uint64_t capacity);
};

}  // namespace keyless::detail
