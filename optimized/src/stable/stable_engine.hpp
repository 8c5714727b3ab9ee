// The engine of StableMap: Algorithm 2 of the paper.
#pragma once

#include "engine.hpp"
#include "stable/operations.hpp"
#include "stable/probe_hash.hpp"

namespace keyless::detail::stable {

/// h_bucket, h_1 and h_val.
struct Hashes {
  Locator locator;
  ProbeHash probe;

  Hashes(const Plan& plan, Word seed) : locator(plan, seed), probe(seed) {}

  template <class KeyView>
  [[nodiscard]] KEYLESS_INLINE HashedKey of(KeyView key) const {
    const Location location = locator.locate(key);
    return {location, probe(location)};
  }
};

/// The members that take or give a word throw `ArgumentError` if values are wider than one. Those
/// that take bytes are given `bytes_for(value_bits)` for each value, with no bit beyond the width.
template <class KeyView>
class StableEngine : public Engine<KeyView> {
 public:
  using ValueBytes = std::span<const std::byte>;

  /// Returns false, having changed nothing, if the key needs a slot and the map is full.
  [[nodiscard]] virtual bool insert_bytes(KeyView key, ValueBytes value) = 0;
  virtual bool update_bytes(KeyView key, ValueBytes value) = 0;
  virtual void insert_batch_bytes(std::span<const KeyView> keys, ValueBytes values,
                                  unsigned threads) = 0;
  /// Where the value that `find` gives lies.
  [[nodiscard]] virtual ValueSlot slot_of(KeyView key) const = 0;

  [[nodiscard]] const Segment& segment(std::uint32_t index) const { return segments_[index]; }

 protected:
  /// With no segments yet.
  StableEngine(const Plan& plan, Word seed, KernelSet kernels)
      : Engine<KeyView>(plan, seed), hashes_(plan, seed), kernels_(kernels) {}

  [[nodiscard]] Word segments_bytes() const {
    Word bytes = pool_.size();
    for (const Segment& each : segments_) bytes += bytes_beside_part(each);
    return bytes;
  }

  Hashes hashes_;
  KernelSet kernels_;
  std::vector<Segment> segments_;
  Block pool_;  // the segments' parts
};

inline constexpr Word stable_engine_bytes = sizeof(StableEngine<std::uint64_t>);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_stable_engine(const Plan& plan, Word seed, KernelSet kernels);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> load_stable_engine(const Container& file, KernelSet kernels);

template <class KeyView>
std::unique_ptr<Reader<KeyView>> make_stable_view(const std::shared_ptr<const Container>& file,
                                                  KernelSet kernels);

}  // namespace keyless::detail::stable
