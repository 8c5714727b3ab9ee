#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "bits/word.hpp"
#include "segments/records.hpp"

namespace keyless::detail {

/// The segments of a mapped file, one a section. `view` checks and indexes each when it is first
/// needed, and only once even if it is damaged. Safe from many threads.
template <class Segment, Segment (*view)(const Container&, std::uint32_t)>
class LazySegments {
 public:
  explicit LazySegments(std::shared_ptr<const Container> file)
      : file_(std::move(file)), ready_(file_->section_count()), opened_(ready_.size()) {}

  [[nodiscard]] KEYLESS_INLINE const Segment& operator[](std::uint32_t index) const {
    const Segment* ready = ready_[index].load(std::memory_order_acquire);
    return ready != nullptr ? *ready : open(index);
  }

  /// The mapped file, though processes share it, and `bytes_of` each segment. Opens them all,
  /// and so completes the check of the file.
  template <class BytesOf>
  [[nodiscard]] Word memory_bytes(BytesOf bytes_of) const {
    Word bytes = file_->bytes().size() + ready_.size() * (sizeof ready_[0] + sizeof opened_[0]);
    Word keys = 0;
    for (std::uint32_t s = 0; s < ready_.size(); ++s) {
      bytes += bytes_of((*this)[s]);
      keys += (*this)[s].size;
    }
    file_->naming_path([&] { require_size(file_->header().size, keys); });
    return bytes;
  }

 private:
  __attribute__((noinline, cold)) const Segment& open(std::uint32_t index) const {
    const std::lock_guard lock(opening_);
    if (opened_[index]) return *opened_[index];
    if (const auto known = faults_.find(index); known != faults_.end()) {
      throw FormatError(known->second);
    }
    try {
      opened_[index] =
          std::make_unique<Segment>(file_->naming_path([&] { return view(*file_, index); }));
    } catch (const FormatError& error) {
      faults_.emplace(index, error.what());
      throw;
    }
    ready_[index].store(opened_[index].get(), std::memory_order_release);
    return *opened_[index];
  }

  std::shared_ptr<const Container> file_;
  mutable std::vector<std::atomic<const Segment*>> ready_;
  mutable std::vector<std::unique_ptr<Segment>> opened_;
  mutable std::map<std::uint32_t, std::string> faults_;
  mutable std::mutex opening_;
};

}  // namespace keyless::detail
