// From a public class's arguments to its engine.
#pragma once

#include <filesystem>

#include "engine.hpp"
#include "file/container.hpp"
#include "plan/planner.hpp"

namespace keyless::detail {

/// The seed of the options, or a random one.
std::uint64_t seed_of(const Options& options);

/// Opens a file that must hold this engine. Throws `FormatError` or `IoError`.
std::shared_ptr<const Container> open_as(EngineKind engine, const std::filesystem::path& path);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> new_engine(EngineKind engine, const Options& options) {
  return make_engine<KeyView>(make_plan(shape_of(engine, kind_of<KeyView>, options)),
                              seed_of(options));
}

}  // namespace keyless::detail
