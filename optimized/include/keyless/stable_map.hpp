#pragma once

#include <cstddef>

#include <keyless/writable_map.hpp>

namespace keyless {

/// A map whose values never move, and may be up to 4,096 bits wide: Algorithm 2 of the paper. A
/// full map takes about 13 bits a key above the values, whatever their width.
///
/// The members below pass a value as (`value_bits` + 7) / 8 bytes, the least significant first, and
/// work at every width. They throw `ArgumentError` for a span of another length, or for a bit
/// beyond `value_bits`. The members that pass a `std::uint64_t` throw it if `value_bits`
/// exceeds 64.
///
/// `Key` is `std::uint64_t` or `std::string`. The members that all maps share, such as `insert`,
/// `get` and `save`, are in writable_map.hpp and readable_map.hpp, beside this file.
template <class Key>
class StableMap : public detail::WritableMap<Key> {
  using Base = detail::WritableMap<Key>;

 public:
  using Base::insert;
  using Base::insert_batch;
  using Base::update;
  using Base::update_batch;
  using typename Base::key_view;

  /// Allocates the map; segments that get more than their share of the keys add a little later.
  /// Throws `ArgumentError` for impossible options.
  explicit StableMap(const Options& options);

  /// Reads and checks a saved map. Throws `FormatError` or `IoError`. The file may be replaced
  /// meanwhile, as `save` does, but must not be overwritten in place.
  [[nodiscard]] static StableMap load(const std::filesystem::path& path);

  void insert(key_view key, std::span<const std::byte> value);

  /// For an absent key it may OVERWRITE A DIFFERENT KEY'S VALUE.
  bool update(key_view key, std::span<const std::byte> value);

  /// The values lie end to end.
  void insert_batch(std::span<const key_view> keys, std::span<const std::byte> values,
                    unsigned threads = 1);
  void insert_batch(std::span<const std::string> keys, std::span<const std::byte> values,
                    unsigned threads = 1) requires std::same_as<Key, std::string>;

  std::size_t update_batch(std::span<const key_view> keys, std::span<const std::byte> values,
                           std::span<std::uint8_t> found = {});
  std::size_t update_batch(
      std::span<const std::string> keys, std::span<const std::byte> values,
      std::span<std::uint8_t> found = {}) requires std::same_as<Key, std::string>;

  /// The value that `find` gives, in place; empty if the key is certainly absent. `value_bits` must
  /// be a multiple of 8.
  ///
  /// The span is valid as long as the map's contents live: through inserts, reductions and moves of
  /// the map. It shows each `update`. Inserting the key again may move its value, though.
  /// It has no particular alignment.
  [[nodiscard]] std::span<const std::byte> view(key_view key) const&;
  void view(key_view key) const&& = delete;  // the span would outlive the map

 private:
  template <class Inner>
  explicit StableMap(std::unique_ptr<Inner> inner) : Base(std::move(inner)) {}
  friend struct detail::Access;
};

}  // namespace keyless
