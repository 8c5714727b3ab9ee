#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace keyless::detail {

/// Calls `use(views, first)` on each piece of `keys`, which starts at index `first`. Pieces keep
/// the memory for the views small.
template <class Use>
void for_each_piece_as_views(std::span<const std::string> keys, Use use) {
  constexpr std::size_t piece = std::size_t{1} << 14;
  std::vector<std::string_view> views(std::min(piece, keys.size()));
  for (std::size_t first = 0; first < keys.size(); first += piece) {
    const std::size_t count = std::min(piece, keys.size() - first);
    std::copy_n(keys.data() + first, count, views.begin());
    use(std::span<const std::string_view>(views.data(), count), first);
  }
}

}  // namespace keyless::detail
