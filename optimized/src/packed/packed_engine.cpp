#include "packed/packed_engine.hpp"

#include <utility>

#include "packed/check.hpp"
#include "packed/erase.hpp"
#include "packed/insert_batch.hpp"
#include "packed/packed_reader.hpp"
#include "packed/segment_file.hpp"
#include "parallel.hpp"

namespace keyless::detail {
namespace {

template <class K, class KeyView>
class PackedEngineFor final : public PackedReader<K, KeyView, PackedEngine<KeyView>> {
 public:
  using PackedReader<K, KeyView, PackedEngine<KeyView>>::PackedReader;

  bool insert(KeyView key, Word value) override {
    return K::template run<insert_in>(this, key, value);
  }

  bool update(KeyView key, Word value) override {
    this->settle();
    return K::template run<update_in>(&this->table_, key, value);
  }

  bool erase(KeyView key) override { return K::template run<erase_in>(this, key); }

  void insert_batch(std::span<const KeyView> keys, std::span<const Word> values,
                    unsigned threads) override {
    this->settle();
    SegmentTable& table = this->table_;
    run_in_parallel(this->plan_.segments, threads, [&](std::uint32_t first, std::uint32_t count) {
      InsertJob<KeyView> job{&this->plan_, &table.locator, table.segments.data(), keys, values,
                             first,        count,          &this->size_};
      K::template run<detail::insert_batch<K, KeyView>>(&job);
    });
  }

  void save(SectionWriter& out) const override {
    for (const Segment& segment : this->table().segments) save_segment(segment, out);
  }

  void check_invariants() const override {
    for (const Segment& segment : this->table().segments) {
      for (Word b = 0; b < this->plan_.buckets; ++b) {
        checked_size(segment.arena.bucket(b), segment.layout);
      }
      check_for_queries(segment, this->plan_);
      check_for_changes(segment);
      require(segment.used_bits == segment.count_used_bits(), "a segment has miscounted its bits");
    }
    require_size(this->size_, this->table_.size());
  }

 private:
  void drain_for_reader() const override {
    const std::lock_guard lock(this->write_behind_->draining);
    drain();
  }

  KEYLESS_INLINE void drain() const {
    this->write_behind_->template drain<K>();
    this->inserts_wait_.store(false, std::memory_order_release);
  }

  KEYLESS_INLINE static bool insert_in(PackedEngineFor* self, KeyView key, Word value) {
    const Pair pair{self->table_.locator.locate(key), value};
    Segment& segment = self->table_.segments[pair.key.segment];
    const Word capacity = self->plan_.shape.capacity;
    if (WriteBehind* behind = self->write_behind_.get()) {
      if (behind->try_push<K>(segment, capacity - self->size_, pair.key, value)) [[likely]] {
        self->inserts_wait_.store(true, std::memory_order_relaxed);
        return true;
      }
      segment.arena.prefetch_around(pair.key.bucket);
      self->drain();
      behind->restock();
    }
    const Inserted result = K::template run<detail::insert<K>>(
        &segment, &std::as_const(self->plan_), &pair, self->size_ < capacity,
        static_cast<SpareNodes*>(nullptr));
    self->size_ += result == Inserted::added ? 1 : 0;
    return result != Inserted::refused;
  }

  KEYLESS_INLINE static bool update_in(SegmentTable* table, KeyView key, Word value) {
    const Location location = table->locator.locate(key);
    const ValueSite site = checked_site<K>(table->segment(location.segment), location);
    if (site.bits == nullptr) return false;
    store_field(site.bits, site.position, table->value_bits, value);
    return true;
  }

  KEYLESS_INLINE static bool erase_in(PackedEngineFor* self, KeyView key) {
    const Location location = self->table_.locator.locate(key);
    Segment& segment = self->table_.segments[location.segment];
    segment.arena.prefetch_around(location.bucket);
    if (self->write_behind_) self->drain();
    if (!detail::erase<K>(segment, location)) return false;
    --self->size_;
    return true;
  }
};

}  // namespace

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_packed_engine(const Plan& plan, Word seed, SegmentTable table,
                                                    KernelSet kernels) {
  return with_kernels(kernels, [&]<class K>(K) -> std::unique_ptr<Engine<KeyView>> {
    static_assert(sizeof(PackedEngineFor<K, KeyView>) == packed_engine_bytes);
    return std::make_unique<PackedEngineFor<K, KeyView>>(plan, seed, std::move(table));
  });
}

template std::unique_ptr<Engine<std::uint64_t>> make_packed_engine(const Plan&, Word, SegmentTable,
                                                                   KernelSet);
template std::unique_ptr<Engine<std::string_view>> make_packed_engine(const Plan&, Word,
                                                                      SegmentTable, KernelSet);

}  // namespace keyless::detail
