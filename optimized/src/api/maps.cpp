#include <keyless/dynamic_map.hpp>
#include <keyless/incremental_map.hpp>
#include <keyless/map_view.hpp>

#include "access.hpp"
#include "api/arguments.hpp"
#include "api/open_engine.hpp"
#include "packed/packed_engine.hpp"

namespace keyless {

using detail::EngineKind;

template <class Key>
using ViewOf = typename detail::ReadableMap<Key>::key_view;

template <class Key>
IncrementalMap<Key>::IncrementalMap(const Options& options)
    : detail::WritableMap<Key>(detail::new_engine<ViewOf<Key>>(EngineKind::incremental, options)) {}

template <class Key>
IncrementalMap<Key> IncrementalMap<Key>::load(const std::filesystem::path& path) {
  return detail::Access::wrap<IncrementalMap>(
      detail::saved_engine<ViewOf<Key>>(EngineKind::incremental, path));
}

template <class Key>
DynamicMap<Key>::DynamicMap(const Options& options)
    : detail::WritableMap<Key>(detail::new_engine<key_view>(EngineKind::dynamic, options)) {}

template <class Key>
DynamicMap<Key> DynamicMap<Key>::load(const std::filesystem::path& path) {
  return detail::Access::wrap<DynamicMap>(
      detail::saved_engine<key_view>(EngineKind::dynamic, path));
}

template <class Key>
bool DynamicMap<Key>::erase(key_view key) {
  auto& engine = static_cast<detail::PackedEngine<key_view>&>(detail::Access::engine(*this));
  detail::check_key(engine.plan().shape, key);
  return engine.erase(key);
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
template class MapView<std::uint64_t>;
template class MapView<std::string>;

}  // namespace keyless
