#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include <keyless/errors.hpp>
#include <keyless/options.hpp>

namespace keyless {

/// A map that keeps its keys after all, for your own tests. Where a plain map might silently change
/// or remove a different key, this one throws `ArgumentError`:
///
///     using Map = keyless::CheckedMap<keyless::IncrementalMap<std::string>>;
///     Map map({.capacity = 100, .value_bits = 8});
///     map.update("never inserted", 1);  // throws
///
/// `Map` is any of the typed maps, and documents the members. Answers, sizes and saved files are
/// those of the plain map: `memory_bytes` does not count the keys.
template <class Map>
class CheckedMap : private Map {
  using Bytes = std::span<const std::byte>;
  static constexpr bool takes_bytes = requires(const Map& map) { map.view({}); };
  static constexpr bool erases = requires(Map & map) { map.erase({}); };
  static constexpr bool reserves = requires(Map & map) { map.reserve(0); };
  static constexpr bool shrinks = requires(Map & map) { std::move(map).shrink(); };

 public:
  using typename Map::key_type;
  using typename Map::key_view;

  CheckedMap() requires std::default_initializable<Map> : Map() {}
  explicit CheckedMap(const Options& wanted) : Map(wanted) {}

  /// Takes over a map, such as a loaded one, and a range of all the keys that are present in it.
  template <class Keys>
  CheckedMap(Map map, const Keys& keys) : Map(std::move(map)) {
    for (const auto& key : keys) keys_.emplace(key);
  }

  using Map::capacity;
  using Map::find;
  using Map::find_batch;
  using Map::get;
  using Map::get_batch;
  using Map::memory_bytes;
  using Map::options;
  using Map::prefetch;
  using Map::save;
  using Map::size;
  using Map::stats;

  /// The plain map, for code that only reads.
  [[nodiscard]] const Map& unchecked() const { return *this; }

  void insert(key_view key, std::uint64_t value) {
    adding(std::span<const key_view>(&key, 1), [&] { Map::insert(key, value); });
  }

  /// If it throws, the batch's new keys count as absent, even those that got in.
  void insert_batch(std::span<const key_view> keys, std::span<const std::uint64_t> values,
                    unsigned threads = 1) {
    adding(keys, [&] { Map::insert_batch(keys, values, threads); });
  }

  void insert_batch(std::span<const std::string> keys, std::span<const std::uint64_t> values,
                    unsigned threads = 1) requires std::same_as<key_type, std::string> {
    adding(keys, [&] { Map::insert_batch(keys, values, threads); });
  }

  /// Throws `ArgumentError`, and changes nothing, if the key is absent.
  bool update(key_view key, std::uint64_t value) {
    require_present("update", key);
    return Map::update(key, value);
  }

  /// Throws `ArgumentError`, and changes nothing, if the key is absent.
  bool erase(key_view key) requires erases {
    keys_.erase(require_present("erase", key));
    return Map::erase(key);
  }

  /// Throws `ArgumentError`, and changes nothing, if any key is absent. The values are a range of
  /// numbers or, for a `StableMap`, of bytes.
  template <class Keys, class Values>
  std::size_t update_batch(const Keys& keys, const Values& values,
                           std::span<std::uint8_t> found = {}) {
    for (const auto& key : keys) require_present("update", key);
    return Map::update_batch(keys, values, found);
  }

  /// Throws `ArgumentError`, and changes nothing, if any key is absent or comes twice.
  template <class Keys>
  std::size_t erase_batch(const Keys& keys, std::span<std::uint8_t> found = {}) requires erases {
    std::unordered_set<key_type> erased;
    try {
      erased.reserve(std::size(keys));
      for (const auto& key : keys) erased.insert(keys_.extract(require_present("erase", key)));
      return Map::erase_batch(keys, found);
    } catch (...) {
      keys_.merge(erased);
      throw;
    }
  }

  void reserve(std::uint64_t keys) requires reserves { Map::reserve(keys); }

  /// Gives a `CheckedMap` of the `IncrementalMap`.
  [[nodiscard]] auto shrink(const ShrinkOptions& wanted = {}) && requires shrinks {
    using Shrunk = decltype(std::declval<Map>().shrink());
    return CheckedMap<Shrunk>(static_cast<Map&&>(*this).shrink(wanted), std::move(keys_), 0);
  }

  // The members of a `StableMap` that pass values as bytes.

  void insert(key_view key, Bytes value) requires takes_bytes {
    adding(std::span<const key_view>(&key, 1), [&] { Map::insert(key, value); });
  }

  void insert_batch(std::span<const key_view> keys, Bytes values,
                    unsigned threads = 1) requires takes_bytes {
    adding(keys, [&] { Map::insert_batch(keys, values, threads); });
  }

  void insert_batch(std::span<const std::string> keys, Bytes values,
                    unsigned threads = 1) requires takes_bytes
      && std::same_as<key_type, std::string> {
    adding(keys, [&] { Map::insert_batch(keys, values, threads); });
  }

  bool update(key_view key, Bytes value) requires takes_bytes {
    require_present("update", key);
    return Map::update(key, value);
  }

  [[nodiscard]] Bytes view(key_view key) const& requires takes_bytes { return Map::view(key); }
  void view(key_view key) const&& = delete;  // the span would outlive the map

 private:
  template <class>
  friend class CheckedMap;
  CheckedMap(Map&& map, std::unordered_set<key_type>&& keys, int /*taking them over*/)
      : Map(std::move(map)) {
    keys_.swap(keys);
  }

  /// Notes the keys first, since that may run out of memory, and forgets them if `insert` throws.
  template <class Keys, class Insert>
  void adding(Keys keys, Insert insert) {
    std::vector<const key_type*> added;
    added.reserve(keys.size());
    try {
      for (const auto& key : keys) {
        if (const auto [at, is_new] = keys_.emplace(key); is_new) added.push_back(&*at);
      }
      insert();
    } catch (...) {
      for (const key_type* key : added) keys_.erase(keys_.find(*key));
      throw;
    }
  }

  auto require_present(const std::string& call, key_view key) const {
    const auto at = keys_.find(key_type(key));
    if (at == keys_.end()) throw ArgumentError(call + " of the absent key " + shown(key));
    return at;
  }

  static std::string shown(std::uint64_t key) { return std::to_string(key); }

  static std::string shown(std::string_view key) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text = "\"";
    for (const char c : key) {
      const auto byte = static_cast<unsigned char>(c);
      if (byte < ' ' || byte > '~' || c == '"' || c == '\\') {
        text += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
      } else {
        text += c;
      }
    }
    return text + '"';
  }

  std::unordered_set<key_type> keys_;
};

}  // namespace keyless
