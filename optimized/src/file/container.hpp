// The file that every engine shares: a header and a list of sections, each with its own checksum.
// What a section holds is the engine's business.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "plan/plan.hpp"

namespace keyless::detail {

using Bytes = std::span<const std::uint8_t>;

struct FileHeader {
  Plan plan;
  std::uint64_t seed = 0;
  std::uint64_t size = 0;
};

/// Takes an engine's sections in order, in pieces of any length.
class SectionWriter {
 public:
  virtual ~SectionWriter() = default;
  virtual void write(Bytes piece) = 0;
  virtual void end_section() = 0;
};

/// A file whose header and section table have passed their checks. Safe from many threads.
class Container {
 public:
  /// Maps a file into memory. Throws `FormatError` or `IoError`.
  static std::shared_ptr<const Container> open(const std::filesystem::path& path);
  /// The same for bytes in memory, which must outlive the result.
  static std::shared_ptr<const Container> parse(Bytes file);

  /// The plan has passed `validate`, and the size is within the capacity.
  [[nodiscard]] const FileHeader& header() const;
  [[nodiscard]] std::size_t section_count() const;
  /// The length of a section, without reading it.
  [[nodiscard]] std::uint64_t section_bytes(std::size_t index) const;
  /// A section, after checking its checksum (on every call). Throws `FormatError`.
  [[nodiscard]] Bytes section(std::size_t index) const;
  /// Says that a section will not be read again, so that its pages need not stay resident.
  void release(std::size_t index) const;
  /// Bytes that the command line keeps beside the map, checked as a section is. Often empty.
  [[nodiscard]] Bytes attachment() const;
};

}  // namespace keyless::detail
