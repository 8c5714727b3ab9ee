#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

#include "file/container.hpp"

namespace keyless::detail {

/// Writes a file that `Container` reads, atomically and durably, without a copy of the sections.
/// `write_sections` must end each section that it starts. Throws `IoError`.
void save_file(const std::filesystem::path& path, const FileHeader& header,
               const std::function<void(SectionWriter&)>& write_sections, Bytes attachment = {});

/// The same bytes, in memory.
std::vector<std::uint8_t> save_bytes(const FileHeader& header,
                                     const std::function<void(SectionWriter&)>& write_sections,
                                     Bytes attachment = {});

}  // namespace keyless::detail
