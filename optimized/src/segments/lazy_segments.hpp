// Lets a view open at once, by checking each segment of its file only when a query needs it.
#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "bits/word.hpp"
#include "segments/records.hpp"

namespace keyless::detail {

/// A value that is set once and then never changes. Of threads that race to set it, one wins.
template <class Value>
class SetOnce {
 public:
  SetOnce() = default;
  SetOnce(const SetOnce&) = delete;
  SetOnce& operator=(const SetOnce&) = delete;
  ~SetOnce() { delete get(); }

  /// Null until it is set.
  [[nodiscard]] KEYLESS_INLINE const Value* get() const {
    return value_.load(std::memory_order_acquire);
  }

  /// Returns the winner's value.
  const Value& set(Value value) {
    auto mine = std::make_unique<const Value>(std::move(value));
    const Value* earlier = nullptr;
    return value_.compare_exchange_strong(earlier, mine.get()) ? *mine.release() : *earlier;
  }

 private:
  std::atomic<const Value*> value_ = nullptr;
};

/// The segments of a mapped file, one a section. `view` checks and indexes each when it is first
/// needed, and the result is kept even if it is damage. Safe from many threads.
///
/// There is no lock, which a child of `fork` could inherit from a thread that it does not have. So
/// threads that need a new segment at the same moment each check it.
template <class Segment, Segment (*view)(const Container&, std::uint32_t)>
class LazySegments {
 public:
  explicit LazySegments(std::shared_ptr<const Container> file)
      : file_(std::move(file)), ready_(file_->section_count()), faults_(ready_.size()) {}

  [[nodiscard]] KEYLESS_INLINE const Segment& operator[](std::uint32_t index) const {
    const Segment* ready = ready_[index].get();
    return ready != nullptr ? *ready : open(index);
  }

  /// The mapped file, though processes share it, and what each segment owns. Opens them all,
  /// and so completes the check of the file.
  [[nodiscard]] Word memory_bytes() const {
    Word bytes = file_->bytes().size() + ready_.size() * (sizeof ready_[0] + sizeof faults_[0]);
    Word keys = 0;
    for (std::uint32_t s = 0; s < ready_.size(); ++s) {
      bytes += bytes_beside_part((*this)[s]);
      keys += (*this)[s].size;
    }
    file_->naming_path([&] { require_size(file_->header().size, keys); });
    return bytes;
  }

 private:
  __attribute__((noinline, cold)) const Segment& open(std::uint32_t index) const {
    if (const std::string* fault = faults_[index].get()) throw FormatError(*fault);
    try {
      return ready_[index].set(file_->naming_path([&] { return view(*file_, index); }));
    } catch (const FormatError& error) {
      faults_[index].set(error.what());
      throw;
    }
  }

  std::shared_ptr<const Container> file_;
  mutable std::vector<SetOnce<Segment>> ready_;
  mutable std::vector<SetOnce<std::string>> faults_;
};

}  // namespace keyless::detail
