// The interface through which the table reader gets its bytes, from a file or from a decoder.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace keyless::table {

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Fills a prefix of `out`, which holds at least 16 bytes, and returns its length: 0 only at the
  /// end. Waits for no more than the first byte, so that a dialogue through a pipe cannot hang.
  virtual std::size_t read(std::span<char> out) = 0;
};

/// Bytes in memory, which must outlive the source, handed out at most `piece` at a time.
class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes, std::size_t piece = std::string_view::npos)
      : rest_(bytes), piece_(piece) {}

  std::size_t read(std::span<char> out) override {
    const std::size_t length = rest_.substr(0, piece_).copy(out.data(), out.size());
    rest_.remove_prefix(length);
    return length;
  }

 private:
  std::string_view rest_;
  std::size_t piece_;
};

}  // namespace keyless::table
