#pragma once

#include <keyless/incremental_map.hpp>

namespace keyless {

/// A map that needs no capacity: its memory follows the keys that it holds, up and down. It
/// inserts, updates and erases. It pays for that with long fingerprints, which get shorter as it
/// grows: about 20 bits a key above the values at ten million keys, and fewer beyond. When the
/// keys are all in, `shrink` takes that to 3.5.
///
/// `Key` is `std::uint64_t` or `std::string`. The members that all maps share, such as `insert`,
/// `get` and `save`, are in writable_map.hpp and readable_map.hpp, beside this file.
template <class Key>
class GrowingMap : public detail::WritableMap<Key> {
 public:
  using typename detail::WritableMap<Key>::key_view;

  /// An empty map, of under 2 KB. `capacity` is only a ceiling, and `value_bits` may be left at 0:
  /// see `Options`. Throws `ArgumentError` for impossible options.
  GrowingMap() : GrowingMap(Options{}) {}
  explicit GrowingMap(const Options& options);

  /// Reads and checks a saved map, which can go on growing. Throws `FormatError` or `IoError`.
  [[nodiscard]] static GrowingMap load(const std::filesystem::path& path);

  /// Removes a key that must be present. The map gives memory back as it empties. Returns false if
  /// the key is certainly absent. For any other absent key it may REMOVE A DIFFERENT KEY, though
  /// far below the ceiling that is rare. If the key was inserted twice, its first value comes back:
  /// see `DynamicMap::erase`.
  bool erase(key_view key) { return detail::WritableMap<Key>::erase(key); }

  /// `erase_batch(keys, found = {})` is `erase` for each key in order, faster than a loop would. It
  /// returns the number of keys found, and fills `found` as `find_batch` does.
  using detail::WritableMap<Key>::erase_batch;

  /// Cuts the fingerprints to what a map of fixed capacity needs, and frees the old memory as it
  /// goes:
  ///
  ///     keyless::IncrementalMap<std::string> done = std::move(map).shrink();
  ///
  /// The result no longer erases or widens, and takes most absent keys for present ones unless it
  /// has check bits. Throws `ArgumentError` for a capacity below the size or above the ceiling, or
  /// for more check bits than remain. If it throws, this map is as it was; otherwise it is left
  /// empty.
  [[nodiscard]] IncrementalMap<Key> shrink(const ShrinkOptions& options = {}) &&;
  void shrink(const ShrinkOptions& options = {}) & = delete;  // write std::move(map).shrink()

 private:
  template <class Inner>
  explicit GrowingMap(std::unique_ptr<Inner> inner) : detail::WritableMap<Key>(std::move(inner)) {}
  friend struct detail::Access;
};

}  // namespace keyless
