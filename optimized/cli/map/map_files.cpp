#include "map/map_files.hpp"

#include <filesystem>
#include <fstream>

#include <keyless/errors.hpp>

#include "io/console.hpp"
#include "io/memory_limit.hpp"
#include "table/other_formats.hpp"

namespace keyless::cli {
namespace {

/// Such a file may still be damaged, or of a later format version.
bool starts_like_a_map(const std::string& path) {
  std::string start(table::map_signature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == table::map_signature;
}

}  // namespace

std::uint64_t bytes_at(const std::string& path) {
  std::error_code missing;
  return std::filesystem::is_regular_file(path, missing) ? std::filesystem::file_size(path) : 0;
}

void require_memory(std::uint64_t map_bytes, const std::string& what, const std::string& advice) {
  constexpr std::uint64_t working_bytes = 16 << 20;  // the program, its buffers and a batch of rows
  static const MemoryLimit limit = memory_limit();
  const std::uint64_t needed = map_bytes + working_bytes;
  if (needed <= limit.bytes) return;
  throw CapacityError(what + " needs " + grouped((needed >> 20) + 1) + " MiB of memory, but " +
                      (limit.set_by_cgroup ? "the control group (cgroup) of this process allows "
                                           : "this machine has ") +
                      grouped(limit.bytes >> 20) + advice);
}

FileLock lock_map(const std::string& path) {
  return FileLock(path, [&] { report("note", "waiting for another writer of " + path); });
}

AnyMap load_map(const std::string& path) {
  if (bytes_at(path) > 0 && starts_like_a_map(path)) require_memory(bytes_at(path), path);
  return AnyMap::load(path);
}

void check_output_path(const std::string& path) {
  if (path == "-") throw ArgumentError("a map cannot go to standard output; give -o a file name");
  AnyMap::check_can_save(path);
  if (bytes_at(path) > 0 && !starts_like_a_map(path)) {
    throw ArgumentError(path +
                        " exists and is not a keyless map; remove it, or give -o another name");
  }
}

std::optional<std::uint64_t> keys_at(const std::string& path) {
  try {
    return bytes_at(path) > 0 ? AnyMap::open(path).size() : 0;
  } catch (const FormatError&) {
    return std::nullopt;
  }
}

void save_map(const AnyMap& map, const std::string& path) {
  Progress progress("saving", map.memory_bytes());
  map.save(path, [&](std::uint64_t bytes) { progress.advance(bytes); });
}

}  // namespace keyless::cli
