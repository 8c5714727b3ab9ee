#include "file/damage.hpp"

#include <string>

#include <keyless/errors.hpp>

namespace keyless::detail {

void throw_damaged(std::string_view fault) {
  throw FormatError("the map is damaged: " + std::string(fault));
}

}  // namespace keyless::detail
