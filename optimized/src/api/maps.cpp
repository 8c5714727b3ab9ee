// The constructors, `load` and `open` of the typed maps.
#include <keyless/dynamic_map.hpp>
#include <keyless/growing_map.hpp>
#include <keyless/incremental_map.hpp>
#include <keyless/map_view.hpp>

#include "access.hpp"
#include "api/open_engine.hpp"
#include "api/reshape.hpp"

namespace keyless {

template <class Key>
using ViewOf = typename detail::ReadableMap<Key>::key_view;

template <class Key>
IncrementalMap<Key>::IncrementalMap(const Options& options)
    : detail::WritableMap<Key>(detail::new_engine<ViewOf<Key>>(EngineKind::incremental, options)) {}

template <class Key>
IncrementalMap<Key> IncrementalMap<Key>::load(const std::filesystem::path& path) {
  return detail::loaded_map<IncrementalMap>(EngineKind::incremental, path);
}

template <class Key>
DynamicMap<Key>::DynamicMap(const Options& options)
    : detail::WritableMap<Key>(detail::new_engine<key_view>(EngineKind::dynamic, options)) {}

template <class Key>
DynamicMap<Key> DynamicMap<Key>::load(const std::filesystem::path& path) {
  return detail::loaded_map<DynamicMap>(EngineKind::dynamic, path);
}

template <class Key>
GrowingMap<Key>::GrowingMap(const Options& options)
    : detail::WritableMap<Key>(detail::new_engine<key_view>(EngineKind::growing, options)) {}

template <class Key>
GrowingMap<Key> GrowingMap<Key>::load(const std::filesystem::path& path) {
  return detail::loaded_map<GrowingMap>(EngineKind::growing, path);
}

template <class Key>
IncrementalMap<Key> GrowingMap<Key>::shrink(const ShrinkOptions& options) && {
  auto& engine = detail::Access::engine(*this);
  auto emptied = detail::emptied_engine(engine);  // first, since `shrunk_engine` cannot be undone
  auto shrunk = detail::Access::wrap<IncrementalMap<Key>>(detail::shrunk_engine(engine, options));
  detail::Access::notes(shrunk) = std::move(this->notes_);
  this->reader_ = std::move(emptied);
  return shrunk;
}

template <class Key>
MapView<Key> MapView<Key>::open(const std::filesystem::path& path) {
  return detail::Access::wrap<MapView>(
      detail::view_engine<ViewOf<Key>>(detail::Container::open(path)));
}

template class IncrementalMap<std::uint64_t>;
template class IncrementalMap<std::string>;
template class DynamicMap<std::uint64_t>;
template class DynamicMap<std::string>;
template class GrowingMap<std::uint64_t>;
template class GrowingMap<std::string>;
template class MapView<std::uint64_t>;
template class MapView<std::string>;

}  // namespace keyless
