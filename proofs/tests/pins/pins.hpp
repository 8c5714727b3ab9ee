// A pin is a line in a checked-in file that records what the code gives today. It cannot show that
// a result is right. It stops a change that no other test can see, such as a claim that has become
// weaker or a bound that has become looser, from happening by accident.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "hash/xxh3.hpp"

namespace keyless::proofs {

inline std::uint64_t hash_of(const std::string& text) {
  return XXH3_64bits(text.data(), text.size());
}

/// Eight hexadecimal digits.
inline std::string digest_of(const std::string& text) {
  return (std::ostringstream() << std::hex << (hash_of(text) | 1ULL << 63)).str().substr(8);
}

/// On a difference, writes `lines` to a file of the same name in the current folder.
inline void expect_pinned(const std::string& name, const std::string& lines) {
  const std::string path = KEYLESS_PINS "/" + name;
  std::ostringstream pinned;
  pinned << std::ifstream(path).rdbuf();
  if (lines == pinned.str()) return;
  std::ofstream(name) << lines;
  ADD_FAILURE() << "See what has changed with\n  diff " << path << ' '
                << std::filesystem::absolute(name).string()
                << "\nIf every change is intended, copy the second file over the first.";
}

}  // namespace keyless::proofs
