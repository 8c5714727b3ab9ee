// Reads the user's own keys for `keyless-trace --keys-from`.
#pragma once

#include <string>
#include <vector>

#include "table/table_options.hpp"

namespace keyless::trace {

/// The first `most` distinct keys of a file with one key a line, or of standard input for "-".
/// `note` is told of any that are left out. Throws `std::runtime_error` if there is none, or the
/// file cannot be read or decoded.
std::vector<std::string> read_keys(const std::string& path, const std::string& encoding,
                                   std::uint64_t most, const table::NoteSink& note);

}  // namespace keyless::trace
