#pragma once

#include <keyless/writable_map.hpp>

namespace keyless {

/// A map whose keys come and go. A full map takes 9 to 10 bits a key above the values, however
/// many keys have been erased and replaced.
///
/// `Key` is `std::uint64_t` or `std::string`. The members that all maps share, such as `insert`,
/// `get` and `save`, are in writable_map.hpp and readable_map.hpp, beside this file.
template <class Key>
class DynamicMap : public detail::WritableMap<Key> {
 public:
  using typename detail::WritableMap<Key>::key_view;

  /// Allocates the whole map. Throws `ArgumentError` for impossible options.
  explicit DynamicMap(const Options& options);

  /// Reads and checks a saved map. Throws `FormatError` or `IoError`. The file may be replaced
  /// meanwhile, as `save` does, but must not be overwritten in place.
  [[nodiscard]] static DynamicMap load(const std::filesystem::path& path);

  /// Removes a key that must be present, which makes room for another. Returns false if the key is
  /// certainly absent. For any other absent key it may REMOVE A DIFFERENT KEY.
  ///
  /// Change values with `update`, not by inserting a key again. The map may hold such a key twice,
  /// and `erase` removes only one copy. `find` may then go on giving the key's first value,
  /// whatever `check_bits` is.
  bool erase(key_view key) { return detail::WritableMap<Key>::erase(key); }

  /// `erase_batch(keys, found = {})` is `erase` for each key in order, faster than a loop would. It
  /// returns the number of keys found, and fills `found` as `find_batch` does.
  using detail::WritableMap<Key>::erase_batch;

  /// `reserve(capacity)` makes room for more keys: see `IncrementalMap`.
  using detail::WritableMap<Key>::reserve;

 private:
  template <class Inner>
  explicit DynamicMap(std::unique_ptr<Inner> inner) : detail::WritableMap<Key>(std::move(inner)) {}
  friend struct detail::Access;
};

}  // namespace keyless
