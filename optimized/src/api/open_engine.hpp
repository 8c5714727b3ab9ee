// From a public class's arguments to its engine.
#pragma once

#include <filesystem>

#include "access.hpp"
#include "catalog.hpp"
#include "file/container.hpp"

namespace keyless::detail {

/// The seed of the options, or a random one.
std::uint64_t seed_of(const Options& options);

/// Opens a file that must hold this engine. Throws `FormatError` or `IoError`.
std::shared_ptr<const Container> open_as(EngineKind engine, const std::filesystem::path& path);

/// What a file holds beside its map. A typed map does not read it, but saves it again.
struct Notes {
  ValueKind values = ValueKind::unsigned_integer;
  std::string metadata;
  std::vector<std::uint8_t> attachment;
};

/// Null if there are none.
std::unique_ptr<const Notes> notes_of(const Container& file);

Options options_of(const Plan& plan, std::optional<std::uint64_t> seed);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> new_engine(EngineKind engine, const Options& options) {
  return make_engine<KeyView>(make_plan(shape_of(engine, kind_of<KeyView>, options)),
                              seed_of(options));
}

/// `Map::load`, for a typed map of this engine.
template <class Map>
Map loaded_map(EngineKind kind, const std::filesystem::path& path) {
  const std::shared_ptr<const Container> file = open_as(kind, path);
  Map map = Access::wrap<Map>(load_engine<typename Map::key_view>(*file));
  Access::notes(map) = notes_of(*file);
  return map;
}

}  // namespace keyless::detail
