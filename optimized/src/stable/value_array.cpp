#include "stable/value_array.hpp"

#include "segments/records.hpp"

namespace keyless::detail::stable {
namespace {

bool padding_is_zero(Bytes bytes, Word bits) {
  return bits % 8 == 0 || bytes.back() >> bits % 8 == 0;
}

}  // namespace

ValueArray::ValueArray(std::uint8_t* storage, Word slots, Word value_bits)
    : values_(storage + FreeSlots::storage_bytes(slots)),
      slots_(slots),
      value_bits_(value_bits),
      free_(storage, slots) {}

ValueArray::ValueArray(Word slots, Word value_bits) {
  Block storage(storage_bytes(slots, value_bits));
  *this = ValueArray(storage.data(), slots, value_bits);
  owned_ = std::move(storage);
}

ValueArray::ValueArray(const Saved& saved, Word value_bits)
    : values_(const_cast<std::uint8_t*>(saved.values.data())),
      slots_(saved.slots),
      value_bits_(value_bits),
      used_(saved.used) {}

void ValueArray::save(SectionWriter& out) const {
  if (slots_ > 0) out.write({values_, bytes_for(slots_ * value_bits_)});
  if (!full()) out.write({free_.taken_bits(), bytes_for(slots_)});
}

ValueArray::Saved ValueArray::take_saved(Bytes& bytes, Word slots, Word used, Word value_bits) {
  const Bytes values = take_bytes(bytes, bytes_for(slots * value_bits));
  require(padding_is_zero(values, slots * value_bits), "an array has bits after its last value");
  if (used == slots) return {slots, used, values, {}};

  const Bytes taken = take_bytes(bytes, bytes_for(slots));
  Word ones = 0;
  for (const std::uint8_t byte : taken) ones += count_ones(Word{byte});
  require(ones == used && padding_is_zero(taken, slots),
          "an array's taken slots do not match its size");
  return {slots, used, values, taken};
}

void ValueArray::restore(const Saved& saved) {
  used_ = saved.used;
  std::copy(saved.values.begin(), saved.values.end(), values_);
  for (Word byte = 0; byte < saved.taken.size(); ++byte) {
    for (Word ones = saved.taken[byte]; ones != 0; ones &= ones - 1) {
      free_.take(8 * byte + lowest_one(ones));
    }
  }
}

}  // namespace keyless::detail::stable
