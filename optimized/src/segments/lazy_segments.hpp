#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "bits/word.hpp"
#include "file/container.hpp"

namespace keyless::detail {

/// The segments of a mapped file, one a section. `view` checks and indexes each when it is first
/// needed. Safe from many threads.
template <class Segment, Segment (*view)(const Container&, std::uint32_t)>
class LazySegments {
 public:
  explicit LazySegments(std::shared_ptr<const Container> file)
      : file_(std::move(file)), ready_(file_->section_count()), opened_(ready_.size()) {}

  [[nodiscard]] KEYLESS_INLINE const Segment& operator[](std::uint32_t index) const {
    const Segment* ready = ready_[index].load(std::memory_order_acquire);
    return ready != nullptr ? *ready : open(index);
  }

  /// The mapped file, though processes share it, and `bytes_of` each segment. Opens them all.
  template <class BytesOf>
  [[nodiscard]] Word memory_bytes(BytesOf bytes_of) const {
    Word bytes = file_->bytes().size() + ready_.size() * (sizeof ready_[0] + sizeof opened_[0]);
    for (std::uint32_t s = 0; s < ready_.size(); ++s) bytes += bytes_of((*this)[s]);
    return bytes;
  }

 private:
  __attribute__((noinline, cold)) const Segment& open(std::uint32_t index) const {
    const std::lock_guard lock(opening_);
    if (!opened_[index]) {
      opened_[index] = std::make_unique<Segment>(view(*file_, index));
      ready_[index].store(opened_[index].get(), std::memory_order_release);
    }
    return *opened_[index];
  }

  std::shared_ptr<const Container> file_;
  mutable std::vector<std::atomic<const Segment*>> ready_;
  mutable std::vector<std::unique_ptr<Segment>> opened_;
  mutable std::mutex opening_;
};

}  // namespace keyless::detail
