// Recognises files that are not tables, so that a message can name them instead of offering a flag
// that would read them as garbage. Each function throws `InputError` for such a file.
#pragma once

#include <string_view>

#include "table/read_buffer.hpp"

namespace keyless::table {

/// The first bytes of a saved map, in every format version.
inline constexpr std::string_view map_signature = "\x89KEYLESS";

/// Reads on only while `in` has shown no line feed.
void refuse_tar(ReadBuffer& in);
/// Archives, workbooks and the like, by their first bytes.
void refuse_binary_formats(std::string_view opening);
/// JSON, FASTA and FASTQ, by their first lines.
void refuse_text_formats(std::string_view opening);

}  // namespace keyless::table
