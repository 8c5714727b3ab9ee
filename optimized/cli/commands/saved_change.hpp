// What `add`, `update` and `erase` share: lock the map's file, load it, change it and save it.
#pragma once

#include <functional>
#include <string>

#include "commands/arguments.hpp"
#include "io/input.hpp"
#include "map/reading.hpp"

namespace keyless::cli {

/// Changes a copy of the saved map in memory, and saves it only if every row succeeded. `change`
/// returns what it did, such as "added 3 keys".
void change_saved_map(const Arguments& arguments, Use use,
                      const std::function<std::string(AnyMap&, Input&)>& change);

}  // namespace keyless::cli
