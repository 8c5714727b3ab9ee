#include "api/open_engine.hpp"

#include <random>

#include <keyless/errors.hpp>

namespace keyless::detail {

std::uint64_t seed_of(const Options& options) {
  if (options.seed) return *options.seed;
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>()(device);
}

std::shared_ptr<const Container> open_as(EngineKind engine, const std::filesystem::path& path) {
  auto file = Container::open(path);
  const EngineKind found = file->header().plan.shape.engine;
  if (found == engine) return file;
  throw FormatError(path.string() + ": the map's engine is " + std::string(name_of(found)) +
                    ", not " + std::string(name_of(engine)));
}

}  // namespace keyless::detail
