#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

namespace keyless::differential {

/// The library did something other than what a model predicts.
class Mismatch : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void expect(bool holds, const char* fault) {
  if (!holds) throw Mismatch(fault);
}

[[noreturn]] inline void throw_unequal(const char* what, std::optional<std::uint64_t> actual,
                                       std::optional<std::uint64_t> expected) {
  const auto text = [](std::optional<std::uint64_t> number) {
    return number ? std::to_string(*number) : "empty";
  };
  throw Mismatch(std::string(what) + " is " + text(actual) + ", but should be " + text(expected));
}

inline void expect_equal(const char* what, std::optional<std::uint64_t> actual,
                         std::optional<std::uint64_t> expected) {
  if (actual != expected) throw_unequal(what, actual, expected);
}

}  // namespace keyless::differential
