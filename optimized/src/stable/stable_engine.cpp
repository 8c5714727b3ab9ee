#include "stable/stable_engine.hpp"

#include "parallel.hpp"
#include "stable/budget.hpp"
#include "stable/check.hpp"
#include "stable/segment_file.hpp"
#include "stable/stable_reader.hpp"

namespace keyless::detail::stable {
namespace {

template <class KeyView>
class WritableSegments final : public StableReader<KeyView, StableEngine<KeyView>> {
  using ValueBytes = std::span<const std::byte>;

 public:
  /// `make_segment(index, plan, part)` gives each segment.
  template <class MakeSegment>
  WritableSegments(const Plan& plan, Word seed, KernelSet kernels, MakeSegment make_segment)
      : StableReader<KeyView, StableEngine<KeyView>>(plan, seed, kernels) {
    static_assert(sizeof *this == stable_engine_bytes);
    const Word part = planned_part_bytes(plan);
    this->pool_ = Block(plan.segments * part);
    this->segments_.reserve(plan.segments);
    for (std::uint32_t s = 0; s < plan.segments; ++s) {
      this->segments_.push_back(
          make_segment(s, this->plan_, std::span(this->pool_.data() + s * part, part)));
      check_collision_slots(this->segments_.back(), this->hashes_.probe);
      this->size_ += this->segments_.back().size;
    }
  }

  bool insert(KeyView key, Word value) override {
    return insert_one(key, this->word_width(), value);
  }

  bool insert_bytes(KeyView key, ValueBytes value) override {
    return insert_one(key, this->plan_.shape.value_bits, value);
  }

  bool update(KeyView key, Word value) override {
    return update_one(key, this->word_width(), value);
  }

  bool update_bytes(KeyView key, ValueBytes value) override {
    return update_one(key, this->plan_.shape.value_bits, value);
  }

  [[nodiscard]] ValueSlot slot_of(KeyView key) const override { return this->locate_one(key); }

  void insert_batch(std::span<const KeyView> keys, std::span<const Word> values,
                    unsigned threads) override {
    const Word width = this->word_width();
    insert_many(keys, threads,
                [=](ValueSlot slot, std::size_t i) { slot.write(width, values[i]); });
  }

  void insert_batch_bytes(std::span<const KeyView> keys, ValueBytes values,
                          unsigned threads) override {
    const Word width = this->plan_.shape.value_bits;
    insert_many(keys, threads, [=](ValueSlot slot, std::size_t i) {
      slot.write(width, values.subspan(i * bytes_for(width), bytes_for(width)));
    });
  }

  void save(SectionWriter& out) const override {
    for (const Segment& segment : this->segments_) save_segment(segment, out);
  }

  void check_invariants() const override {
    Word keys = 0;
    for (const Segment& segment : this->segments_) {
      check_segment(segment, this->plan_);
      check_collision_slots(segment, this->hashes_.probe);
      keys += segment.size;
    }
    require_size(this->size_, keys);
  }

 private:
  Insertion insert_hashed(const HashedKey& key, bool slot_is_free) {
    return insert_key(this->kernels_, this->segments_[key.location.segment], this->plan_, key,
                      slot_is_free);
  }

  template <class Value>
  bool insert_one(KeyView key, Word width, Value value) {
    const HashedKey hashed = this->hashes_.of(key);
    this->segments_[hashed.location.segment].arrays.back().prefetch_home(hashed.hash);
    const auto [result, slot] = insert_hashed(hashed, this->size_ < this->plan_.shape.capacity);
    if (result == Inserted::refused) return false;
    this->size_ += result == Inserted::added ? 1 : 0;
    slot.write(width, value);
    return true;
  }

  template <class Value>
  bool update_one(KeyView key, Word width, Value value) {
    const ValueSlot slot = slot_of(key);
    if (slot) slot.write(width, value);
    return static_cast<bool>(slot);
  }

  /// Each thread inserts the keys of its own segments, in order. `write(slot, i)` stores a value.
  template <class Write>
  void insert_many(std::span<const KeyView> keys, unsigned threads, Write write) {
    run_in_parallel(this->plan_.segments, threads, [&](std::uint32_t first, std::uint32_t count) {
      SizeTally tally{&this->size_};
      std::array<HashedKey, group_keys> group;
      std::array<std::size_t, group_keys> numbers;
      for (std::size_t next = 0; next < keys.size();) {
        std::size_t queued = 0;
        for (; queued < group_keys && next < keys.size(); ++next) {
          const Location key = this->hashes_.locator.locate(keys[next]);
          if (key.segment - first >= count) continue;
          group[queued] = {key, this->hashes_.probe(key)};
          const Segment& segment = this->segments_[key.segment];
          segment.arena.prefetch_directory(key.bucket);
          segment.arrays.back().prefetch_home(group[queued].hash);
          numbers[queued++] = next;
        }
        prefetch_buckets(this->segments_, {group.data(), queued});
        for (std::size_t i = 0; i < queued; ++i) {
          const auto [result, slot] = insert_hashed(group[i], true);
          tally.added += result == Inserted::added ? 1 : 0;
          write(slot, numbers[i]);
        }
      }
    });
  }
};

}  // namespace

template <class KeyView>
std::unique_ptr<Engine<KeyView>> make_stable_engine(const Plan& plan, Word seed,
                                                    KernelSet kernels) {
  return std::make_unique<WritableSegments<KeyView>>(
      plan, seed, kernels, [](std::uint32_t, const Plan& own, std::span<std::uint8_t> part) {
        return empty_segment(own, part);
      });
}

template <class KeyView>
std::unique_ptr<Engine<KeyView>> load_stable_engine(const Container& file, KernelSet kernels) {
  stable::check_section_sizes(file);
  return std::make_unique<WritableSegments<KeyView>>(
      file.header().plan, file.header().seed, kernels,
      [&](std::uint32_t s, const Plan& own, std::span<std::uint8_t> part) {
        return load_segment(file, s, own, part);
      });
}

template std::unique_ptr<Engine<std::uint64_t>> make_stable_engine(const Plan&, Word, KernelSet);
template std::unique_ptr<Engine<std::string_view>> make_stable_engine(const Plan&, Word, KernelSet);
template std::unique_ptr<Engine<std::uint64_t>> load_stable_engine(const Container&, KernelSet);
template std::unique_ptr<Engine<std::string_view>> load_stable_engine(const Container&, KernelSet);

}  // namespace keyless::detail::stable
