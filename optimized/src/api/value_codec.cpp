#include "api/value_codec.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include <keyless/errors.hpp>

#include "api/arguments.hpp"

namespace keyless::detail {
namespace {

using Word = std::uint64_t;
using Form = Column::Form;
/// Holds every integer of either sign that a caller can pass.
using Whole = __int128_t;

Whole integer_of(Word word, Form form) {
  return form == Form::signed_integer ? Whole{static_cast<std::int64_t>(word)} : Whole{word};
}

std::string text_of(Word word, Form form) {
  if (form == Form::signed_integer) return std::to_string(static_cast<std::int64_t>(word));
  if (form != Form::real) return std::to_string(word);
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), std::bit_cast<double>(word)).ptr};
}

/// Whether the integer's ones lie within `digits` bits, as a fraction's must.
bool has_digits(Whole number, int digits) {
  const auto size = static_cast<Word>(number < 0 ? -number : number);
  return size == 0 || size >> std::countr_zero(size) >> digits == 0;
}

const std::byte* bytes_of(const Column& column) {
  return static_cast<const std::byte*>(column.data);
}

}  // namespace

Form ValueCodec::own_form() const {
  if (kind_ == ValueKind::float32 || kind_ == ValueKind::float64) return Form::real;
  return kind_ == ValueKind::signed_integer ? Form::signed_integer : Form::unsigned_integer;
}

/// Whether a word that passes `bits_of` comes out as it went in.
bool ValueCodec::keeps_words(Form form) const {
  if (kind_ == ValueKind::float64) return form == Form::real;
  return own_form() == Form::unsigned_integer && form != Form::real;
}

void ValueCodec::refuse(Word word, Form form, std::string_view why) const {
  throw ArgumentError("the value " + text_of(word, form) + " " + std::string(why) +
                      ": the map's values are " + std::string(name_of(kind_)));
}

Word ValueCodec::bits_of(Word word, Form form) const {
  const auto real = std::bit_cast<double>(word);
  if (own_form() == Form::real) {
    const bool single = kind_ == ValueKind::float32;
    double number = real;
    if (form != Form::real) {
      if (!has_digits(integer_of(word, form), single ? 24 : 53))
        refuse(word, form, "would be rounded");
      number = form == Form::signed_integer ? static_cast<double>(static_cast<std::int64_t>(word))
                                            : static_cast<double>(word);
    }
    if (!single) return std::bit_cast<Word>(number);
    const auto rounded = static_cast<float>(number);
    if (std::isinf(rounded) && !std::isinf(number)) refuse(word, form, "is too large");
    if (rounded == 0 && number != 0) refuse(word, form, "is too near to 0");
    return std::bit_cast<std::uint32_t>(rounded);
  }

  if (form == Form::real && !(std::trunc(real) == real && std::abs(real) <= 0x1p64)) {
    refuse(word, form,
           std::isfinite(real) && std::trunc(real) == real ? "is too large" : "is not an integer");
  }
  const Whole number = form == Form::real ? static_cast<Whole>(real) : integer_of(word, form);
  const bool is_signed = kind_ == ValueKind::signed_integer;
  if (number < 0 && !is_signed) refuse(word, form, "is negative");
  const Whole bits = !is_signed ? number : number < 0 ? -2 * number - 1 : 2 * number;
  if (bits >> plan_->value_limit_bits() != 0) {
    throw ArgumentError("the value " + text_of(word, form) + " is too wide: value_bits is " +
                        std::to_string(plan_->value_limit_bits()) +
                        (is_signed ? ", with the sign" : ""));
  }
  if (!is_value(static_cast<Word>(bits))) {
    throw ArgumentError("the value " + text_of(word, form) +
                        " is the number of no label; labels().add gives a text its number");
  }
  return static_cast<Word>(bits);
}

Word ValueCodec::word_of(Word bits) const {
  if (kind_ == ValueKind::signed_integer) return (bits >> 1) ^ (0 - (bits & 1));
  if (kind_ != ValueKind::float32) return bits;
  return std::bit_cast<Word>(double{std::bit_cast<float>(static_cast<std::uint32_t>(bits))});
}

void ValueCodec::check_count(const Column& values, std::size_t keys) const {
  if (values.form == Form::bytes) return check_value_length(plan_->shape, keys, values.count);
  check_same_length(keys, values.count);
  check_word_values(plan_->shape);
}

void ValueCodec::check(const Column& values, std::size_t keys) const {
  check_count(values, keys);
  const bool raw = values.form == Form::bytes;
  if (raw) check_value_bytes(plan_->shape, keys, {bytes_of(values), values.count});
  if (raw && !has_labels()) return;
  const Form form = raw ? Form::unsigned_integer : values.form;
  if (form == Form::real && kind_ == ValueKind::float64) return;
  // Most batches pass by their largest word.
  const Word sign_free = ~Word{0} >> (form == Form::signed_integer ? 1 : 0);
  std::array<Word, 256> buffer;
  for (std::size_t first = 0; first < keys; first += buffer.size()) {
    const auto words = std::span(buffer).first(std::min(buffer.size(), keys - first));
    if (raw) {
      Scratch<Word> scratch;
      std::ranges::copy(encode(values, keys, first, words.size(), scratch), words.begin());
    } else {
      load_words(values, first, words);
    }
    const Word largest = std::ranges::max(words);
    if (keeps_words(form) && largest <= sign_free && fits(largest, plan_->value_limit_bits()) &&
        is_value(largest)) {
      continue;
    }
    for (const Word word : words) static_cast<void>(bits_of(word, form));
  }
}

std::span<const Word> ValueCodec::encode(const Column& values, std::size_t keys, std::size_t first,
                                         std::size_t count, Scratch<Word>& scratch) const {
  if (values.width == sizeof(Word) && keeps_words(values.form) && values.form != Form::real) {
    return {static_cast<const Word*>(values.data) + first, count};
  }
  const std::span<Word> words = scratch.take(count);
  if (values.form == Form::bytes) {
    const std::size_t each = values.count / keys;
    for (std::size_t i = 0; i < count; ++i) {
      std::memcpy(&(words[i] = 0), bytes_of(values) + (first + i) * each, each);
    }
    return words;
  }
  load_words(values, first, words);
  if (!keeps_words(values.form)) {
    for (Word& word : words) word = bits_of(word, values.form);
  }
  return words;
}

void ValueCodec::check_answers(const Column& out, std::size_t keys) const {
  check_count(out, keys);
  if (out.form == Form::bytes) return;
  const unsigned value_bits = plan_->shape.value_bits;
  const unsigned digits = out.form == Form::real
                              ? (out.width == 4 ? 24 : 53)
                              : 8 * out.width - (out.form == Form::signed_integer ? 1 : 0);
  const bool holds = own_form() == Form::real
                         ? out.form == Form::real && 8 * out.width >= value_bits
                     : own_form() == Form::signed_integer
                         ? out.form != Form::unsigned_integer && digits + 1 >= value_bits
                         : digits >= value_bits;
  if (holds) return;
  const char* const type = out.form == Form::real             ? "float"
                           : out.form == Form::signed_integer ? "int"
                                                              : "uint";
  throw ArgumentError("answers of type " + (type + std::to_string(8 * out.width)) +
                      " cannot hold the map's values, which are " + std::string(name_of(kind_)) +
                      " of " + std::to_string(value_bits) + " bits");
}

std::span<Word> ValueCodec::place_for(const Column& out, std::size_t first, std::size_t count,
                                      Scratch<Word>& scratch) {
  if (out.width != sizeof(Word) || out.form == Form::real) return scratch.take(count);
  return {static_cast<Word*>(const_cast<void*>(out.data)) + first, count};
}

void ValueCodec::decode(std::span<Word> bits, const Column& out, std::size_t first) const {
  if (out.form == Form::bytes) {
    std::byte* const bytes = const_cast<std::byte*>(bytes_of(out)) + first * value_bytes();
    for (std::size_t i = 0; i < bits.size(); ++i) {
      std::memcpy(bytes + i * value_bytes(), &bits[i], value_bytes());
    }
    return;
  }
  if (kind_ == ValueKind::signed_integer || kind_ == ValueKind::float32) {
    for (Word& word : bits) word = word_of(word);
  }
  if (out.form == Form::real && own_form() != Form::real) {  // they have at most 54 bits
    for (Word& word : bits)
      word = std::bit_cast<Word>(static_cast<double>(static_cast<std::int64_t>(word)));
  }
  const bool in_place = static_cast<const void*>(bits.data()) == bytes_of(out) + first * out.width;
  if (!in_place) store_words(out, first, bits);
}

Recoder ValueCodec::recoder_to(const ValueCodec& other) const {
  return [from = *this, other](Word bits) {
    return from.kind_ == other.kind_ ? bits : other.bits_of(from.word_of(bits), from.own_form());
  };
}

}  // namespace keyless::detail
