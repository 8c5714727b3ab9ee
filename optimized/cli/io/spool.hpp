#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace keyless::cli {

/// Bytes that are appended and then read back. They stay in memory while they are few, and go to a
/// nameless file in $TMPDIR (or /tmp) beyond that. Members throw `IoError`.
class Spool {
 public:
  explicit Spool(std::size_t memory_bytes) : memory_bytes_(memory_bytes) {}
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void append(std::span<const char> bytes);
  /// Fills `out` from `offset`, or as much of it as there are bytes, and returns the length.
  std::size_t read(std::uint64_t offset, std::span<char> out) const;

  template <class Item>
  void append_item(const Item& item) {
    append({reinterpret_cast<const char*>(&item), sizeof item});
  }

  template <class Item, class Visit>
  void for_each_item(const Visit& visit) const {
    std::vector<Item> items(4096);
    const std::span<char> bytes(reinterpret_cast<char*>(items.data()), items.size() * sizeof(Item));
    for (std::uint64_t offset = 0; offset < file_bytes_ + tail_.size(); offset += bytes.size()) {
      const std::size_t length = read(offset, bytes);
      for (const Item& item : std::span(items).first(length / sizeof(Item))) visit(item);
    }
  }

 private:
  void write_tail();

  std::size_t memory_bytes_;
  int file_ = -1;
  std::uint64_t file_bytes_ = 0;
  std::string tail_;  // the bytes after those of the file
};

}  // namespace keyless::cli
