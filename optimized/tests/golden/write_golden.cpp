// write-golden FOLDER: writes the golden files of the current format version. See `./run golden`.
#include <iostream>

#include "file/replacement.hpp"
#include "golden/specimen.hpp"

namespace keyless::golden {
namespace {

template <class Key>
void write_all(const std::filesystem::path& folder) {
  for (const EngineKind engine : engines) {
    const std::filesystem::path path = folder / file_name<Key>(engine);
    detail::Replacement file(path);
    file.write(Specimen<Key>(plan_for<Key>(engine)).bytes());
    file.commit();
    std::cout << path.string() << '\n';
  }
}

}  // namespace
}  // namespace keyless::golden

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: write-golden FOLDER");
  keyless::golden::write_all<std::uint64_t>(argv[1]);
  keyless::golden::write_all<std::string>(argv[1]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
