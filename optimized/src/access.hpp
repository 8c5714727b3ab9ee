// The way past the public classes' private members, for this project's own programs and tests.
#pragma once

#include <keyless/detail/writable_map.hpp>

#include "engine.hpp"

namespace keyless::detail {

struct Access {
  /// A public `Map` around an engine from `make_engine`, `load_engine` or `view_engine`.
  template <class Map, class Inner>
  static Map wrap(std::unique_ptr<Inner> engine) {
    return Map(std::move(engine));
  }

  template <class Key>
  static const auto& reader(const ReadableMap<Key>& map) {
    return *map.reader_;
  }

  template <class Key>
  static auto& engine(const WritableMap<Key>& map) {
    return static_cast<Engine<typename WritableMap<Key>::key_view>&>(*map.reader_);
  }
};

}  // namespace keyless::detail
