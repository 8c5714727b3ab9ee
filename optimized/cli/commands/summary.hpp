// The summaries that the subcommands print about a map.
#pragma once

#include <chrono>
#include <string>

#include "rows/value_type.hpp"

namespace keyless::cli {

/// One line of a summary, with the values of all in one column.
void print_field(std::string name, const std::string& value);

void print_time_since(std::chrono::steady_clock::time_point start);
/// For a map that was just saved at `path`.
void print_build_summary(const AnyMap& map, const std::string& path,
                         std::chrono::steady_clock::time_point start);

/// Such as "12-bit int" or "float64".
std::string describe(ValueType type);
/// Such as "1,234 bytes, 4.71 bits a key above the values".
std::string describe_cost(const AnyMap& map);

}  // namespace keyless::cli
