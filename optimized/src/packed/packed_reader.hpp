#pragma once

#include "engine.hpp"
#include "packed/census.hpp"
#include "packed/get_batch.hpp"

namespace keyless::detail {

/// Adds the queries, compiled for the kernel set `K`, to a `Base` that has a `table_` of segments,
/// `settle` to finish any queued inserts, and `queue_bytes`.
template <class K, class KeyView, class Base>
class PackedReader : public Base {
  using Table = decltype(PackedReader::table_);

 public:
  using Base::Base;

  [[nodiscard]] std::uint64_t get(KeyView key) const final {
    this->settle();
    return K::template run<get_in>(&this->table_, key);
  }

  [[nodiscard]] std::optional<std::uint64_t> find(KeyView key) const final {
    this->settle();
    return K::template run<find_in>(&this->table_, key);
  }

  void get_batch(std::span<const KeyView> keys, std::span<std::uint64_t> out) const final {
    this->settle();
    K::template run<get_pipelined<K, KeyView, Table>>(&this->table_, keys, out);
  }

  [[nodiscard]] std::uint64_t memory_bytes() const final {
    this->settle();
    return sizeof *this + this->queue_bytes() + this->plan_.rounds.capacity() * sizeof(Round) +
           this->table_.memory_bytes();
  }

  [[nodiscard]] Stats stats() const final {
    this->settle();
    Census census;
    for (std::uint32_t s = 0; s < this->plan_.segments; ++s) {
      add_to_census(census, this->table_.segment(s));
    }
    return census.finish(this->plan_, memory_bytes(), K::set);
  }

 private:
  /// Short, so that the CPU reaches the cache misses of the next call while this one waits.
  KEYLESS_INLINE static Word get_in(const Table* table, KeyView key) {
    const Location location = table->locator.locate(key);
    const Segment& segment = table->segment(location.segment);
    segment.arena.prefetch_around(location.bucket);
    const Bucket<K> bucket = segment.bucket<K>(location.bucket);
    if (Word entry; bucket.quick_candidate(location.remainder, entry)) [[likely]] {
      return bucket.value_at(bucket.value_position(entry));
    }
    return K::template run<get_slowly>(table, key);
  }

  KEYLESS_INLINE static Word get_slowly(const Table* table, KeyView key) {
    const Location location = table->locator.locate(key);
    const ValueSite site = unchecked_site<K>(&table->segment(location.segment), &location);
    return load_field(site.bits, site.position, table->value_bits);
  }

  KEYLESS_INLINE static std::optional<Word> find_in(const Table* table, KeyView key) {
    const Location location = table->locator.locate(key);
    const ValueSite site = checked_site<K>(table->segment(location.segment), location);
    if (site.bits == nullptr) return {};
    return load_field(site.bits, site.position, table->value_bits);
  }
};

}  // namespace keyless::detail
