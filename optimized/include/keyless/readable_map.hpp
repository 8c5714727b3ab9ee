// The members that every typed map has: `IncrementalMap`, `GrowingMap`, `DynamicMap`, `StableMap`
// and `MapView`. Call them on those classes. The names in `keyless::detail` may change.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include <keyless/options.hpp>
#include <keyless/stats.hpp>

namespace keyless::detail {

template <class KeyView>
class Reader;
struct Access;
struct Notes;

/// Queries. Many threads may call them at once, as long as none changes the map.
template <class Key>
class ReadableMap {
  static_assert(std::same_as<Key, std::uint64_t> || std::same_as<Key, std::string>,
                "keys are std::uint64_t or std::string");

 public:
  using key_type = Key;
  /// How a key is passed: `std::uint64_t`, or a `std::string_view` of any bytes.
  using key_view = std::conditional_t<std::same_as<Key, std::string>, std::string_view, Key>;

  /// The value of a present key. For an absent key, any number of `value_bits` bits.
  [[nodiscard]] std::uint64_t get(key_view key) const;

  /// The value of a present key. Empty means that the key is certainly absent; at most
  /// 2^-`check_bits` of absent keys get a value.
  [[nodiscard]] std::optional<std::uint64_t> find(key_view key) const;

  /// The same, into (`value_bits` + 7) / 8 bytes, the least significant first. Returns false, and
  /// leaves them alone, if the key is certainly absent. Only this reads values wider than 64 bits:
  /// for those, the members that give a number throw `ArgumentError`.
  [[nodiscard]] bool find(key_view key, std::span<std::byte> out) const;

  /// Starts to fetch the key's memory, and returns at once. In a loop that you cannot turn into a
  /// batch, call it for the key that is about eight turns ahead.
  void prefetch(key_view key) const;

  /// Sets `out[i] = get(keys[i])`, faster than a loop would. The spans must be equally long.
  void get_batch(std::span<const key_view> keys, std::span<std::uint64_t> out) const;
  void get_batch(std::span<const std::string> keys,
                 std::span<std::uint64_t> out) const requires std::same_as<Key, std::string>;
  /// The same, on up to `threads` threads. More than one pays only for many thousands of keys.
  void get_batch(std::span<const key_view> keys, std::span<std::uint64_t> out,
                 unsigned threads) const;
  void get_batch(std::span<const std::string> keys, std::span<std::uint64_t> out,
                 unsigned threads) const requires std::same_as<Key, std::string>;

  /// `find` for each key, faster than a loop would. Returns the number of keys found. A key that is
  /// certainly absent gets 0 in `out` and in `found`; the others get 1 in `found`, which may be
  /// empty.
  std::size_t find_batch(std::span<const key_view> keys, std::span<std::uint64_t> out,
                         std::span<std::uint8_t> found = {}, unsigned threads = 1) const;
  std::size_t find_batch(std::span<const std::string> keys, std::span<std::uint64_t> out,
                         std::span<std::uint8_t> found = {},
                         unsigned threads = 1) const requires std::same_as<Key, std::string>;
  /// The same, into (`value_bits` + 7) / 8 bytes a key: for values of any width.
  std::size_t find_batch(std::span<const key_view> keys, std::span<std::byte> out,
                         std::span<std::uint8_t> found = {}, unsigned threads = 1) const;
  std::size_t find_batch(std::span<const std::string> keys, std::span<std::byte> out,
                         std::span<std::uint8_t> found = {},
                         unsigned threads = 1) const requires std::same_as<Key, std::string>;

  /// The number of keys. A key that was inserted twice may count twice, since the map cannot always
  /// tell a repeat from a new key.
  [[nodiscard]] std::uint64_t size() const;
  /// The most that `size` may reach.
  [[nodiscard]] std::uint64_t capacity() const;
  /// The options of the map as it is now, including its seed. In a map whose values widen,
  /// `value_bits` is the width so far.
  [[nodiscard]] Options options() const;
  /// All the memory that the map owns.
  [[nodiscard]] std::uint64_t memory_bytes() const;
  [[nodiscard]] Stats stats() const;

 protected:
  explicit ReadableMap(std::unique_ptr<Reader<key_view>> reader);
  /// A map that was moved from can only be assigned to or destroyed.
  ReadableMap(ReadableMap&&) noexcept;
  ReadableMap& operator=(ReadableMap&&) noexcept;
  ~ReadableMap();

  std::unique_ptr<Reader<key_view>> reader_;
  std::unique_ptr<const Notes> notes_;  // of a loaded file, if it had any
  friend struct Access;
};

}  // namespace keyless::detail
