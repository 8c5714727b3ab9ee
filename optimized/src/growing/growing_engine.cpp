#include "growing/growing_engine.hpp"

#include "growing/locator.hpp"
#include "growing/segments.hpp"
#include "growing/shrink.hpp"
#include "packed/packed_engine.hpp"
#include "packed/queued_engine.hpp"
#include "packed/recode.hpp"

namespace keyless::detail::growing {
namespace {

template <class K>
struct Kit : packed::Queries<K> {
  using Locator = growing::Locator;
  static constexpr auto view_segment = growing::view_segment;
};

KEYLESS_INLINE bool holds(const Segment& segment, Word value) {
  return value <= field_mask(segment.layout.value_bits);
}

/// What a segment needs before an insert: values that are wide enough, and room. Threads may do
/// this for different segments at once.
struct Upkeep {
  Plan* plan;
  KernelSet kernels;

  KEYLESS_INLINE static bool is_due(const Segment& segment, Word value) {
    return needs_room(segment) || !holds(segment, value);
  }

  void perform(Segment& segment, Word value) const {
    if (holds(segment, value)) return refit(segment, *plan, kernels);
    const auto bits = static_cast<unsigned>(std::bit_width(value));
    widen(segment, *plan, bits);
    const std::atomic_ref widest(plan->shape.value_bits);
    for (unsigned seen = widest; seen < bits && !widest.compare_exchange_weak(seen, bits);) {
    }
  }
};

template <class K, class KeyView>
class GrowingEngine final : public packed::QueuedEngine<K, Kit<K>, KeyView> {
  using Base = packed::QueuedEngine<K, Kit<K>, KeyView>;
  using Base::plan_;
  using Base::size_;
  using Base::table_;
  using typename Base::KeySpan;
  using typename Base::ValueSpan;

 public:
  GrowingEngine(const Plan& plan, Word seed, Pool<Segment> pool)
      : Base(plan, seed, std::move(pool)) {
    note_stage();
  }

  bool insert(KeyView key, Word value) override {
    return K::template run<try_insert>(this, key, value) || insert_slowly(key, value);
  }

  /// Each piece ends where the loop of single inserts might split.
  void insert_batch(KeySpan keys, ValueSpan values, unsigned threads) override {
    constexpr std::size_t keys_worth_threads = 64;
    this->settled();
    for (std::size_t first = 0, count = 0; first < keys.size(); first += count) {
      split_if_due();
      count = std::min<Word>(keys.size() - first, std::max(stage_end_, size_ + 1) - size_);
      this->insert_all(keys.subspan(first, count), values.subspan(first, count),
                       count < keys_worth_threads ? 1 : threads, upkeep());
    }
  }

  bool update(KeyView key, Word value) override {
    this->settled();
    widen_for_update(key, value);
    return Kit<K>::update(table_, key, value);
  }

  std::size_t update_batch(KeySpan keys, ValueSpan values, std::uint8_t* found) override {
    this->settled();
    for (std::size_t i = 0; i < keys.size(); ++i) widen_for_update(keys[i], values[i]);
    return Kit<K>::update_batch(table_, keys, values, found);
  }

  bool erase(KeyView key) override {
    Segment* const segment = this->erase_now(key);
    if (segment == nullptr) return false;
    trim_if_due(*segment);
    merge_if_due();
    return true;
  }

  /// Each piece ends where the loop of single erases might merge.
  std::size_t erase_batch(KeySpan keys, std::uint8_t* found) override {
    this->settled();
    std::size_t erased = 0;
    for (std::size_t first = 0, count = 0; first < keys.size(); first += count) {
      count = std::min<Word>(keys.size() - first, size_ + 1 - std::min(size_, merge_size_));
      const std::size_t in_piece =
          this->erase_all(keys.subspan(first, count), found == nullptr ? nullptr : found + first,
                          [this](Segment& segment) { trim_if_due(segment); });
      if (in_piece > 0) merge_if_due();
      erased += in_piece;
    }
    return erased;
  }

  void recode(unsigned value_bits, bool may_widen, const Recoder& recoder) override {
    std::vector<Segment> rooms;
    rooms.reserve(plan_.segments);
    for (const Segment& segment : this->segments()) {
      packed::try_recoder(segment, recoder);
      rooms.push_back(room_for(segment, plan_, value_bits));
    }
    for (std::uint32_t s = 0; s < plan_.segments; ++s) {
      move_into(table_.segments[s], std::move(rooms[s]), recoder);
    }
    plan_.shape.value_bits = value_bits;
    plan_.growth.widens &= may_widen;
  }

  std::unique_ptr<Engine<KeyView>> shrink(const Plan& plan) override {
    this->settled();
    Shrinking shrinking(plan_, table_.segments.segments, plan, K::set);
    auto shrunk = packed::Maps<KeyView>::around(plan, this->seed_, shrinking.allocate(), K::set);
    shrinking.fill();
    return shrunk;
  }

 private:
  [[nodiscard]] Word own_bytes() const override { return sizeof *this + this->queue_bytes(); }

  Upkeep upkeep() { return {&plan_, K::set}; }

  KEYLESS_INLINE static bool try_insert(GrowingEngine* self, KeyView key, Word value) {
    const packed::Pair pair{self->table_.locator.locate(key), value};
    const Segment& segment = self->table_.segments[pair.key.segment];
    if (Upkeep::is_due(segment, value)) [[unlikely]] {
      return false;
    }
    if (self->write_behind_) return self->try_to_queue(segment, pair, self->stage_end_);
    return self->size_ < self->stage_end_ && self->insert_now(pair);
  }

  bool insert_slowly(KeyView key, Word value) {
    this->settled();
    split_if_due();
    const packed::Pair pair{table_.locator.locate(key), value};
    Segment& segment = table_.segments[pair.key.segment];
    if (Upkeep::is_due(segment, value)) {
      const bool is_refused =
          size_ == plan_.capacity() &&
          packed::exact_site<K, false>(segment, segment.bucket<K>(pair.key.bucket), pair.key)
                  .bits == nullptr;
      if (is_refused) return false;
      upkeep().perform(segment, value);
    }
    return this->insert_now(pair);
  }

  void widen_for_update(KeyView key, Word value) {
    if (!plan_.growth.widens) return;
    Segment& segment = table_.segments[table_.locator.locate(key).segment];
    if (!holds(segment, value) && Kit<K>::find(table_, key)) upkeep().perform(segment, value);
  }

  void split_if_due() {
    if (size_ >= stage_end_ && size_ < plan_.capacity()) enter(Stage::of(plan_).next(plan_));
  }

  // Giving memory back needs memory for a moment. Without it, the erase has still succeeded.

  void merge_if_due() try {
    if (size_ < merge_size_) enter(Stage::of(plan_).previous());
  } catch (const std::bad_alloc&) {
    return;
  }

  void trim_if_due(Segment& segment) try {
    if (has_room_to_free(segment)) refit(segment, plan_, K::set);
  } catch (const std::bad_alloc&) {
    return;
  }

  void enter(Stage stage) {
    Plan next = plan_;
    next.segments = stage.segments;
    next.buckets = stage.buckets;
    auto queue = this->queue_for(next);
    restage(table_.segments.segments, plan_, stage, K::set);
    plan_ = std::move(next);
    table_.locator = Locator(plan_, this->seed_);
    size_ = table_.segments.keys();
    this->write_behind_ = std::move(queue);
    this->follow_segments();
    note_stage();
  }

  void note_stage() {
    stage_end_ = std::min(Stage::of(plan_).split_size(plan_), plan_.capacity());
    merge_size_ = Stage::of(plan_).merge_size(plan_);
  }

  Word stage_end_ = 0;  // the size at which the map splits, or is full
  Word merge_size_ = 0;
};

}  // namespace

const Word growing_engine_bytes = sizeof(GrowingEngine<PortableKernels, Word>);

template <class KeyView>
std::unique_ptr<Engine<KeyView>> Maps<KeyView>::make(const Plan& plan, Word seed,
                                                     KernelSet kernels) {
  return make_for_kernels<GrowingEngine, KeyView>(kernels, plan, seed, empty_segments(plan));
}

template <class KeyView>
std::unique_ptr<Engine<KeyView>> Maps<KeyView>::load(const Container& file, KernelSet kernels) {
  return make_for_kernels<GrowingEngine, KeyView>(kernels, file.header().plan, file.header().seed,
                                                  loaded_segments(file));
}

template <class KeyView>
std::unique_ptr<Reader<KeyView>> Maps<KeyView>::view(const std::shared_ptr<const Container>& file,
                                                     KernelSet kernels) {
  return make_view<Kit, KeyView>(file, kernels);
}

template struct Maps<std::uint64_t>;
template struct Maps<std::string_view>;

}  // namespace keyless::detail::growing
