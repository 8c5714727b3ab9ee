// The names of the key kinds and value kinds that keyless/kinds.hpp declares.
#include <keyless/kinds.hpp>

#include <array>

#include "plan/plan.hpp"

namespace keyless {

std::string_view name_of(KeyKind keys) { return keys == KeyKind::integer ? "int" : "string"; }

std::string_view name_of(ValueKind values) {
  constexpr std::array<std::string_view, 5> names{"uint", "int", "float32", "float64", "label"};
  const auto number = static_cast<std::size_t>(values);
  if (number - 1 >= names.size()) detail::require_range("value type", number, 1, names.size());
  return names[number - 1];
}

}  // namespace keyless
