// The engine of IncrementalMap and DynamicMap. They differ only in their plans, and in `erase`.
#pragma once

#include "engine.hpp"
#include "packed/segment_table.hpp"

namespace keyless::detail {

template <class KeyView>
class PackedEngine : public Engine<KeyView> {
 public:
  PackedEngine(const Plan& plan, Word seed, SegmentTable table)
      : Engine<KeyView>(plan, seed), table_(std::move(table)) {
    this->size_ = table_.size();
  }

  /// Only for a plan of one round.
  virtual bool erase(KeyView key) = 0;

  [[nodiscard]] const SegmentTable& table() const { return table_; }

 protected:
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
