// The engine of IncrementalMap and DynamicMap. They differ only in their plans, and in `erase`.
#pragma once

#include "engine.hpp"
#include "packed/segment_table.hpp"
#include "packed/write_behind.hpp"

namespace keyless::detail {

template <class KeyView>
class PackedEngine : public Engine<KeyView> {
 public:
  PackedEngine(const Plan& plan, Word seed, SegmentTable table)
      : Engine<KeyView>(plan, seed), table_(std::move(table)) {
    this->size_ = table_.size();
    if (WriteBehind::suits(plan)) {
      write_behind_ =
          std::make_unique<WriteBehind>(table_.segments.data(), this->plan_, this->size_);
    }
  }

  /// Only for a plan of one round.
  virtual bool erase(KeyView key) = 0;

  [[nodiscard]] std::uint64_t size() const final {
    settle();
    return this->size_;
  }

  [[nodiscard]] const SegmentTable& table() const {
    settle();
    return table_;
  }

 protected:
  /// Finishes the queued inserts, for a const member.
  KEYLESS_INLINE void settle() const {
    if (inserts_wait_.load(std::memory_order_acquire)) [[unlikely]] {
      drain_for_reader();
    }
  }
  virtual void drain_for_reader() const = 0;

  [[nodiscard]] Word queue_bytes() const { return write_behind_ ? WriteBehind::memory_bytes() : 0; }

  mutable std::atomic<bool> inserts_wait_ = false;
  std::unique_ptr<WriteBehind> write_behind_;
  SegmentTable table_;
};

inline constexpr Word packed_engine_bytes = sizeof(PackedEngine<std::uint64_t>);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_packed_engine(const Plan& plan, Word seed, SegmentTable table,
                                                    KernelSet kernels);

template <class KeyView>
std::unique_ptr<Reader<KeyView>> make_packed_view(const std::shared_ptr<const Container>& file,
                                                  KernelSet kernels);

}  // namespace keyless::detail
