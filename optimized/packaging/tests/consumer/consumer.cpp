// The library's main job, as a user of the package does it: fill, save, load and query.
#include <cstdio>
#include <string>

#include <keyless/keyless.hpp>

int main() try {
  constexpr std::uint64_t keys = 10'000;
  keyless::IncrementalMap<std::string> map({.capacity = keys, .value_bits = 16});
  for (std::uint64_t i = 0; i < keys; ++i) map.insert("key" + std::to_string(i), 3 * i);
  map.save("consumer.keyless");

  const auto again = keyless::IncrementalMap<std::string>::load("consumer.keyless");
  std::uint64_t right = 0;
  for (std::uint64_t i = 0; i < keys; ++i) right += again.get("key" + std::to_string(i)) == 3 * i;
  std::printf("%s right\n", std::to_string(right).c_str());
  return right == keys ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
