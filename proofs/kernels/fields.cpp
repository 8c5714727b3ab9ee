// Masks and fields. Each claim describes an arbitrary bit i of the result.
#include "bits/word.hpp"
#include "kernels/kernels.hpp"
#include "kernels/symbolic_word.hpp"

namespace keyless::proofs {
namespace {

using W = SymbolicWord;

Term joined(const W& low, const W& high) { return z3::concat(high.term(), low.term()); }

/// A variable with no bit set at or above `width`.
W any_value(Claim& c, const W& width) {
  W value = W::any("value");
  c.assume(z3::lshr(value.term(), width.term()) == 0);
  return value;
}

void low_bits(Claim& c) {
  const W count = W::any("count", 0, c.pick(63, 64));
  const W i = W::any("i", 0, 63);
  c.conclude(bit_at(detail::bits_below(count), i) == (i < count));
}

void mask_of_field(Claim& c) {
  const W width = W::any("width", c.pick(1, 0), 64);
  const W i = W::any("i", 0, 63);
  c.conclude(bit_at(detail::field_mask(width), i) == (i < width));
}

void high_bits(Claim& c) {
  const W word = W::any("word");
  const W count = W::any("count", 0, 63);
  const W i = W::any("i", 0, 63);
  c.conclude(bit_at(detail::top_bits(word, count), i) ==
             (i < count && bit_at(word, c.pick(64, 63) - count + i)));
}

void field_read(Claim& c) {
  const W low = W::any("low");
  const W high = W::any("high");
  const W shift = W::any("shift", 0, 63);
  const W width = W::any("width", 1, 64);
  const W i = W::any("i", 0, 63);
  c.conclude(bit_at(detail::read_field(low, high, shift, width), i) ==
             (i < width && bit_at(joined(low, c.pick(high, low)), shift + i)));
}

void field_write(Claim& c) {
  const W low = W::any("low");
  const W high = W::any("high");
  const W shift = W::any("shift", 0, 63);
  const W width = W::any("width", 1, 64);
  const W value = any_value(c, width + c.pick(0, 1));
  const W i = W::any("i", 0, 127);
  const auto written = detail::write_field(low, high, shift, width, value);
  c.conclude(bit_at(joined(written.low, written.high), i) ==
             z3::ite(shift <= i && i < shift + width, bit_at(value, i - shift),
                     bit_at(joined(low, high), i)));
}

void field_insert(Claim& c) {
  const W word = W::any("word");
  const W shift = W::any("shift", 0, 63);
  const W width = W::any("width", 0, 63);
  const W value = any_value(c, width);
  const W i = W::any("i", 0, 63);
  const Term moved = bit_at(word, c.pick(i - width, i));
  c.conclude(bit_at(detail::insert_field(word, shift, width, value), i) ==
             z3::ite(i < shift, bit_at(word, i),
                     z3::ite(i < shift + width, bit_at(value, i - shift), moved)));
}

}  // namespace

Obligations field_obligations() {
  return {
      kernel_claim("field/bits-below", "bits_below sets exactly the lowest bits.", low_bits),
      kernel_claim("field/mask", "field_mask sets exactly the lowest 1 to 64 bits.", mask_of_field),
      kernel_claim("field/top-bits", "top_bits gives a word's first 0 to 63 bits.", high_bits),
      kernel_claim("field/read", "read_field gives the field's bits, across a word boundary too.",
                   field_read),
      kernel_claim("field/write", "write_field sets the field's bits and keeps all others.",
                   field_write),
      kernel_claim("field/insert",
                   "insert_field keeps the bits below the field and moves the rest up.",
                   field_insert),
  };
}

}  // namespace keyless::proofs
