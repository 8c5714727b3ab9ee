// How a reader of saved bytes refuses them. `Container::naming_path` adds the file's name.
#pragma once

#include <string_view>

namespace keyless::detail {

/// Throws `FormatError`, naming the fault.
[[noreturn]] void throw_damaged(std::string_view fault);

inline void require(bool holds, const char* fault) {
  if (!holds) throw_damaged(fault);
}

}  // namespace keyless::detail
