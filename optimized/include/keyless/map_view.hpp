#pragma once

#include <filesystem>

#include <keyless/readable_map.hpp>

namespace keyless {

/// A saved map of any engine, read-only and memory-mapped, so that processes share one copy.
///
/// Opening checks the header. The rest of the file is checked in pieces of up to two million keys,
/// each when a query first needs it. So any query may throw `FormatError`, and none answers from
/// unchecked bytes. `memory_bytes` and `stats` check the whole file, and count all of it.
///
/// `save` replaces a file by renaming, which leaves an open view on the old contents. Do not
/// overwrite the file in place.
///
/// `Key` is `std::uint64_t` or `std::string`. The queries, such as `get` and `find`, are in
/// readable_map.hpp, beside this file.
template <class Key>
class MapView : public detail::ReadableMap<Key> {
 public:
  /// Throws `FormatError` or `IoError`.
  [[nodiscard]] static MapView open(const std::filesystem::path& path);

 private:
  template <class Inner>
  explicit MapView(std::unique_ptr<Inner> inner) : detail::ReadableMap<Key>(std::move(inner)) {}
  friend struct detail::Access;
};

}  // namespace keyless
