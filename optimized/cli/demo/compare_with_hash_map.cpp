// The last step of the demo: the size of a map of words beside that of a hash map of the same.
#include <malloc.h>

#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <string>
#include <unordered_map>

#include <keyless/keyless.hpp>

namespace {

std::uint64_t heap_bytes_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

void print_size(const char* name, std::uint64_t bytes, std::uint64_t words) {
  std::printf("%-42s %6.2f MB %7.1f bits a word\n", name, static_cast<double>(bytes) / 1e6,
              8 * static_cast<double>(bytes) / static_cast<double>(words));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: compare_with_hash_map MAP WORD_LIST");
  const auto map = keyless::IncrementalMap<std::string>::load(argv[1]);
  std::ifstream words(argv[2]);

  const std::uint64_t before = heap_bytes_in_use();
  std::unordered_map<std::string, std::uint32_t> hash_map;
  hash_map.reserve(map.size());
  std::uint32_t line = 0;
  for (std::string word; std::getline(words, word);) hash_map[word] = ++line;
  const std::uint64_t hash_map_bytes = heap_bytes_in_use() - before;

  if (hash_map.size() != map.size()) throw std::runtime_error("the two maps differ in size");
  for (const auto& [word, number] : hash_map) {
    if (map.get(word) != number) throw std::runtime_error("the two maps disagree on " + word);
  }
  print_size("keyless::IncrementalMap<std::string>", map.memory_bytes(), map.size());
  print_size("std::unordered_map<std::string, uint32_t>", hash_map_bytes, map.size());
  std::printf("The same answers in 1/%.1f of the memory, on the %s kernels.\n",
              static_cast<double>(hash_map_bytes) / static_cast<double>(map.memory_bytes()),
              std::string(map.stats().kernels).c_str());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
