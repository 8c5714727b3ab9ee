// write-golden FOLDER: writes the newest format version's golden files that it lacks.
// `./run golden` calls this.
#include <iostream>

#include "file/replacement.hpp"
#include "golden/parts.hpp"

namespace keyless::golden {
namespace {

void write(const std::filesystem::path& path, const std::vector<std::uint8_t>& bytes) {
  if (std::filesystem::exists(path)) return;
  detail::Replacement file(path);
  file.write(bytes);
  file.commit();
  std::cout << path.string() << '\n';
}

}  // namespace
}  // namespace keyless::golden

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: write-golden FOLDER");
  for (const auto& specimen : keyless::golden::maps_and_parts()) {
    keyless::golden::write(std::filesystem::path(argv[1]) / specimen.name, specimen.bytes);
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
