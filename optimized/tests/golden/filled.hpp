// A map of a written-out plan that remembers its pairs, from which the specimens of format version
// 2 are made.
#pragma once

#include <keyless/any_map.hpp>

#include "catalog.hpp"
#include "golden/specimen.hpp"
#include "hash/digest.hpp"

namespace keyless::golden {

template <class Key>
class Filled {
 public:
  using View = ViewOf<Key>;
  using Word = std::uint64_t;

  explicit Filled(const detail::Plan& plan) : engine_(detail::make_engine<View>(plan, seed)) {}

  /// Keys are named by their indexes, here from `first` up to but not including `end`.
  Filled& insert(Word first, Word end) {
    for (Word index = first; index < end; ++index) insert(index);
    return *this;
  }

  Filled& erase(Word first, Word end) {
    for (Word index = first; index < end; ++index) {
      engine_->erase(key_of(index));
      values_.erase(key_of(index));
    }
    return *this;
  }

  /// Inserts keys from `first` on, until the map has `size`.
  Filled& fill(Word first, Word size) {
    for (Word index = first; engine_->size() < size; ++index) insert(index);
    return *this;
  }

  /// Inserts `count` keys whose hashes start with 5 zeros, and so crowd a growing map's first
  /// bucket.
  Filled& crowd(Word first, Word count) {
    const Word goal = values_.size() + count;
    for (Word index = first; values_.size() < goal; ++index) {
      if (hash_of(key_of(index)) >> 59 == 0) insert(index);
    }
    return *this;
  }

  /// To 2 segments of 3 buckets, with the capacity that the rounds add up to.
  Filled& shrink(const std::vector<detail::Round>& rounds) {
    detail::Plan plan{shape(), 2, 3, rounds};
    plan.shape.engine = EngineKind::incremental;
    plan.shape.capacity = 0;
    for (const detail::Round& round : rounds) plan.shape.capacity += round.keys;
    plan.lead_bits = engine_->plan().lead_bits;
    plan.inherited = engine_->size();
    engine_ = engine_->shrink(plan);
    return *this;
  }

  Filled& reserve(Word capacity) {
    engine_->reserve(capacity);
    return *this;
  }

  [[nodiscard]] std::vector<std::uint8_t> bytes() const {
    return Specimen<Key>::bytes_of(*engine_);
  }

  /// The keys that `map` gets wrong, and one for each of its size and options that differs.
  [[nodiscard]] std::size_t count_wrong(const AnyMap& map) const {
    const Options options = map.options();
    std::size_t wrong = 0;
    for (const bool is_right :
         {map.size() == engine_->size(), options.capacity == engine_->plan().capacity(),
          options.key_bits == shape().key_bits, options.check_bits == shape().check_bits}) {
      wrong += is_right ? 0 : 1;
    }
    for (const auto& [key, value] : values_) {
      Word answer = 0;
      wrong += map.find(key, answer) == 1 && answer == value ? 0 : 1;
    }
    return wrong;
  }

 private:
  [[nodiscard]] const detail::Shape& shape() const { return engine_->plan().shape; }

  [[nodiscard]] Key key_of(Word index) const {
    if constexpr (std::is_same_v<Key, std::string>) {
      return "key " + std::to_string(index);
    } else {
      return (index * 1'000'003) & (~Word{0} >> (64 - shape().key_bits));
    }
  }
  [[nodiscard]] Word hash_of(Word key) const { return detail::mixer_of(shape(), seed).mix(key); }
  static Word hash_of(std::string_view key) { return detail::digest_of(key, seed).high; }

  /// Values have 9 bits, but that of key 3,900 is wider, so that one segment widens alone.
  void insert(Word index) {
    const Word value = (index + values_.size()) % (index == 3900 ? 1 << 20 : 1 << 9);
    if (engine_->insert(key_of(index), value)) values_[key_of(index)] = value;
  }

  std::shared_ptr<detail::Engine<View>> engine_;  // copies share it, so change only the newest
  std::map<Key, Word> values_;
};

}  // namespace keyless::golden
