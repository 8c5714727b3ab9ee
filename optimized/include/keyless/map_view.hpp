#pragma once

#include <filesystem>

#include <keyless/detail/readable_map.hpp>

namespace keyless {

/// A saved map of any engine, read-only and memory-mapped, so that processes share one copy.
///
/// Opening checks the header. Each segment is checked when a query first needs it, so any query may
/// throw `FormatError`; none answers from unchecked bytes. `memory_bytes` and `stats` check every
/// segment, and count the mapped file. `save` replaces a file by renaming,
/// which leaves an open view on the old contents. Do not overwrite the file in place.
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
