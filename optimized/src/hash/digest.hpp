// The 128-bit hash of a string key.
#pragma once

#include <cstdint>
#include <string_view>

namespace keyless::detail {

struct Digest {
  std::uint64_t low;
  std::uint64_t high;
};

/// XXH3-128.
Digest digest_of(std::string_view bytes, std::uint64_t seed);

}  // namespace keyless::detail
