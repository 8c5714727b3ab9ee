#pragma once

#include "api/arguments.hpp"
#include "stable/stable_engine.hpp"

namespace keyless::detail::stable {

/// Batches go in groups of this many keys, whose cache misses overlap.
inline constexpr std::size_t group_keys = 32;

/// Asks for the buckets of a group, whose places in the directory have been asked for.
template <class Segments>
KEYLESS_INLINE void prefetch_buckets(const Segments& segments, std::span<const HashedKey> group) {
  for (const HashedKey& key : group) {
    const auto bucket = segments[key.location.segment].arena.bucket(key.location.bucket);
    prefetch(bucket.data());
    prefetch(bucket.data() + bucket.size());
  }
}

/// Adds the queries to a `Base` that has `hashes_`, `kernels_`, `segments_` and `segments_bytes()`.
template <class KeyView, class Base>
class StableReader : public Base {
 public:
  using Base::Base;

  [[nodiscard]] Word get(KeyView key) const final { return find(key).value_or(0); }

  [[nodiscard]] std::optional<Word> find(KeyView key) const final {
    const Word width = word_width();
    const ValueSlot slot = locate_one(key);
    if (!slot) return {};
    return slot.read(width);
  }

  [[nodiscard]] bool find_bytes(KeyView key, std::span<std::byte> out) const final {
    const ValueSlot slot = locate_one(key);
    if (slot) slot.read(this->plan_.shape.value_bits, out);
    return static_cast<bool>(slot);
  }

  void get_batch(std::span<const KeyView> keys, std::span<Word> out) const final {
    const Word width = word_width();
    std::array<HashedKey, group_keys> group;
    std::array<ValueSlot, group_keys> slots;
    for (std::size_t first = 0; first < keys.size(); first += group_keys) {
      const std::size_t count = std::min(group_keys, keys.size() - first);
      for (std::size_t i = 0; i < count; ++i) {
        group[i] = this->hashes_.of(keys[first + i]);
        const Location& location = group[i].location;
        this->segments_[location.segment].arena.prefetch_directory(location.bucket);
      }
      prefetch_buckets(this->segments_, {group.data(), count});
      for (std::size_t i = 0; i < count; ++i) {
        slots[i] = locate(group[i]);
        prefetch(slots[i].address());
      }
      for (std::size_t i = 0; i < count; ++i) out[first + i] = slots[i] ? slots[i].read(width) : 0;
    }
  }

  [[nodiscard]] Word memory_bytes() const final {
    return sizeof *this + this->plan_.rounds.capacity() * sizeof(Round) + this->segments_bytes();
  }

  [[nodiscard]] Stats stats() const final {
    Census census;
    for (std::uint32_t s = 0; s < this->plan_.segments; ++s) {
      add_to_census(census, this->segments_[s], this->plan_.shape.value_bits);
    }
    return census.finish(this->plan_, memory_bytes(), this->kernels_);
  }

 protected:
  [[nodiscard]] KEYLESS_INLINE ValueSlot locate(const HashedKey& key) const {
    return find_slot(this->kernels_, this->segments_[key.location.segment], key);
  }

  /// Most values lie in the first array, near their home, which is known before the bucket is.
  [[nodiscard]] KEYLESS_INLINE ValueSlot locate_one(KeyView key) const {
    const HashedKey hashed = this->hashes_.of(key);
    prefetch(this->segments_[hashed.location.segment].slot({0, 0}, hashed.hash).address());
    return locate(hashed);
  }

  /// The width of a value, which must fit a word. It is checked here, and not with the other
  /// arguments, so that the other engine's `get` does not pay for it.
  [[nodiscard]] Word word_width() const {
    check_word_values(this->plan_.shape);
    return this->plan_.shape.value_bits;
  }
};

}  // namespace keyless::detail::stable
