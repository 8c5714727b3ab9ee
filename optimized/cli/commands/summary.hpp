#pragma once

#include <chrono>
#include <string>

#include "map/any_map.hpp"

namespace keyless::cli {

void print_build_summary(const AnyMap& map, const std::string& path,
                         std::chrono::duration<double> time);

}  // namespace keyless::cli
