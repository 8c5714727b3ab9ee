// Writes a map's file, to disk or to memory.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

#include "file/container.hpp"

namespace keyless::detail {

using Sink = std::function<void(Bytes)>;

/// Gives `sink` the bytes of a file that `Container` reads, piece by piece, without a copy of the
/// sections. `write_sections` must end each section that it starts. The attachment is in pieces
/// too.
void emit_file(const Sink& sink, const FileHeader& header,
               const std::function<void(SectionWriter&)>& write_sections,
               std::span<const Bytes> attachment);

/// Makes what `emit` gives its sink the file at `path`, atomically and durably, and tells
/// `progress` the length of each piece. Throws `IoError`.
void replace_file(const std::filesystem::path& path, const std::function<void(const Sink&)>& emit,
                  const std::function<void(std::uint64_t)>& progress = {});

/// Both together.
void save_file(const std::filesystem::path& path, const FileHeader& header,
               const std::function<void(SectionWriter&)>& write_sections, Bytes attachment = {});

/// The same bytes, in memory.
std::vector<std::uint8_t> save_bytes(const FileHeader& header,
                                     const std::function<void(SectionWriter&)>& write_sections,
                                     Bytes attachment = {});

}  // namespace keyless::detail
