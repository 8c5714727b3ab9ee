#pragma once

#include <keyless/writable_map.hpp>

namespace keyless {

/// A small map that inserts, updates and queries, but does not erase. Early keys get long
/// fingerprints, in the space of values that have not arrived, and each round shortens them. A full
/// map of 32-bit values takes about 5 bits a key above the values.
///
/// `Key` is `std::uint64_t` or `std::string`. The members that all maps share, such as `insert`,
/// `get` and `save`, are in writable_map.hpp and readable_map.hpp, beside this file.
template <class Key>
class IncrementalMap : public detail::WritableMap<Key> {
 public:
  /// Allocates the whole map. Throws `ArgumentError` for impossible options.
  explicit IncrementalMap(const Options& options);

  /// Reads and checks a saved map. Throws `FormatError` or `IoError`. The file may be replaced
  /// meanwhile, as `save` does, but must not be overwritten in place.
  [[nodiscard]] static IncrementalMap load(const std::filesystem::path& path);

  /// `reserve(capacity)` raises the capacity, without needing the keys: to at most twice that for
  /// which the map was built or shrunk, or by 65,536 if that is more. Beyond that it throws
  /// `ArgumentError`. If it throws, the map is as it was.
  ///
  /// The extra keys collide often, so each costs 30 to 40 bits above its value, and about 600 once
  /// a small map has several times its planned keys: there, use a `GrowingMap`. The share of absent
  /// keys that `find` accepts rises too, to twice what `check_bits` promises at twice the keys. It
  /// moves the whole map, so reserve once for many keys.
  using detail::WritableMap<Key>::reserve;

 private:
  template <class Inner>
  explicit IncrementalMap(std::unique_ptr<Inner> inner)
      : detail::WritableMap<Key>(std::move(inner)) {}
  friend struct detail::Access;
};

}  // namespace keyless
