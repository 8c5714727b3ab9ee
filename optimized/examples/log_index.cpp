// An index from keys to offsets in an append-only log of "KEY<tab>TEXT" lines.
//
//   log_index LOG put < lines      appends the lines, and indexes them in LOG.keyless
//   log_index LOG get KEY          prints the latest text of KEY
//
// The log holds the keys, so the index need not: one read of the log tells whether the index's
// answer is the key's own. That makes absent keys exact, and `update` safe.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>

#include <keyless/keyless.hpp>

namespace {

using Index = keyless::IncrementalMap<std::string>;

// Offsets of 40 bits reach 1 TiB. The check bits spare the read for 15 of 16 absent keys.
constexpr keyless::Options index_options{.capacity = 100'000, .value_bits = 40, .check_bits = 4};

std::string key_of(const std::string& line) { return line.substr(0, line.find('\t')); }

template <class Map>
std::optional<std::string> latest_line(const Map& index, std::istream& log,
                                       const std::string& key) {
  const std::optional<std::uint64_t> offset = index.find(key);
  if (!offset) return std::nullopt;
  std::string line;
  if (!std::getline(log.seekg(static_cast<std::streamoff>(*offset)), line)) {
    throw std::runtime_error("the log is missing, or shorter than its index says");
  }
  return key_of(line) == key ? std::optional(line) : std::nullopt;
}

void put(const std::string& log_path, const std::string& index_path) {
  std::fstream log(log_path, std::ios::in | std::ios::app | std::ios::binary);
  if (!log) throw std::runtime_error("cannot open " + log_path);
  const keyless::FileLock lock(index_path);
  Index index =
      std::filesystem::exists(index_path) ? Index::load(index_path) : Index(index_options);

  for (std::string line; std::getline(std::cin, line);) {
    const std::string key = key_of(line);
    const bool present = latest_line(index, log, key).has_value();
    const std::uint64_t offset = log.seekp(0, std::ios::end).tellp();
    if (!(log << line << '\n' << std::flush)) throw std::runtime_error("cannot write " + log_path);
    if (present) {
      index.update(key, offset);
    } else {
      index.insert(key, offset);
    }
  }
  index.save(index_path);
  std::cout << index.size() << " keys\n";
}

bool get(const std::string& log_path, const std::string& index_path, const std::string& key) {
  std::ifstream log(log_path, std::ios::binary);
  const auto line = latest_line(keyless::MapView<std::string>::open(index_path), log, key);
  if (line) std::cout << line->substr(std::min(key.size() + 1, line->size())) << '\n';
  return line.has_value();
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string action = argc > 2 ? argv[2] : "";
  if (!(action == "put" && argc == 3) && !(action == "get" && argc == 4)) {
    throw std::invalid_argument("usage: log_index LOG put < lines, or log_index LOG get KEY");
  }
  const std::string log_path = argv[1];
  const std::string index_path = log_path + ".keyless";
  if (action == "get") return get(log_path, index_path, argv[3]) ? 0 : 1;
  put(log_path, index_path);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
