// The insertion-only linear-probing array of the appendix. It knows nothing of its keys: an insert
// gives an offset, and the key's hash and that offset, its tiny pointer, lead back to the value.
//
// It fills to the last slot, so it wastes none. Offsets still take under 4 bits each in Elias's
// gamma code, whatever its size, because only the last few keys get long ones.
#pragma once

#include "file/container.hpp"
#include "memory/block.hpp"
#include "stable/free_slots.hpp"
#include "stable/value_slot.hpp"

namespace keyless::detail::stable {

class ValueArray {
 public:
  /// The unit of an array's size, so that wide values in a large map start at a cache line.
  static constexpr Word alignment(Word value_bits) { return value_bits > 64 ? 64 : 8; }

  /// The values, and a word after them that reading the last may touch.
  template <class Int>
  static constexpr Int values_bytes(Int slots, Int value_bits, Int unit) {
    return ((slots * value_bits + Int{7}) / Int{8} + Int{7} + unit) / unit * unit;
  }
  static constexpr Word values_bytes(Word slots, Word value_bits) {
    return values_bytes<Word>(slots, value_bits, alignment(value_bits));
  }
  /// The tree, then the values. A full array has no more use for its tree.
  static constexpr Word storage_bytes(Word slots, Word value_bits) {
    return FreeSlots::storage_bytes(slots) + values_bytes(slots, value_bits);
  }

  /// An array of no slots.
  ValueArray() = default;
  /// An empty array on `storage_bytes` zeroed bytes that outlive it.
  ValueArray(std::uint8_t* storage, Word slots, Word value_bits);
  /// An empty array with memory of its own. Throws `std::bad_alloc`.
  ValueArray(Word slots, Word value_bits);

  /// The offset that the next key with this hash gets. The array must not be full.
  [[nodiscard]] KEYLESS_INLINE Word probe(Word hash) const {
    const Word start = home(hash);
    const Word free = free_.next(start);
    return free >= start ? free - start : free + slots_ - start;
  }

  /// Takes the slot that `probe` found.
  KEYLESS_INLINE ValueSlot claim(Word hash, Word offset) {
    free_.take(index_of(hash, offset));
    ++used_;
    return slot(hash, offset);
  }

  /// offset < slots().
  [[nodiscard]] KEYLESS_INLINE ValueSlot slot(Word hash, Word offset) const {
    return {values_, index_of(hash, offset) * value_bits_};
  }

  /// Whether a key has claimed that slot. Not for a read-only array.
  [[nodiscard]] bool is_taken(Word hash, Word offset) const {
    const Word index = index_of(hash, offset);
    return full() || ((free_.taken_bits()[index / 8] >> index % 8) & 1) != 0;
  }

  /// Asks for the memory that an insert will most likely touch.
  KEYLESS_INLINE void prefetch_home(Word hash) const {
    prefetch(free_.taken_bits() + home(hash) / 8);
    prefetch(slot(hash, 0).address());
  }

  [[nodiscard]] Word slots() const { return slots_; }
  [[nodiscard]] Word used() const { return used_; }
  [[nodiscard]] bool full() const { return used_ == slots_; }
  [[nodiscard]] Word owned_bytes() const { return owned_.size(); }

  /// The checked bytes of a saved array: every slot, and which are taken unless all are.
  struct Saved {
    Word slots = 0;
    Word used = 0;
    Bytes values;
    Bytes taken;
  };
  void save(SectionWriter& out) const;
  /// Takes an array off the front of `bytes`. Throws `FormatError`.
  static Saved take_saved(Bytes& bytes, Word slots, Word used, Word value_bits);
  /// Fills an empty array of the same size. A full one leaves the tree's bytes alone.
  void restore(const Saved& saved);
  /// A read-only array on the saved bytes themselves.
  ValueArray(const Saved& saved, Word value_bits);

 private:
  [[nodiscard]] KEYLESS_INLINE Word home(Word hash) const { return multiply_high(hash, slots_); }
  [[nodiscard]] KEYLESS_INLINE Word index_of(Word hash, Word offset) const {
    const Word index = home(hash) + offset;
    return index < slots_ ? index : index - slots_;
  }

  std::uint8_t* values_ = nullptr;
  Word slots_ = 0;
  Word value_bits_ = 0;
  Word used_ = 0;
  FreeSlots free_;
  Block owned_;
};

}  // namespace keyless::detail::stable
