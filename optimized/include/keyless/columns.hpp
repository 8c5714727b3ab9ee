// How keys and values are passed to an `AnyMap`. These classes point at the caller's memory and
// copy nothing, so let the call itself make them, as in `map.insert(keys, values)`.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

namespace keyless {

namespace detail {

struct Access;

template <class T>
concept Number = (std::integral<T> || std::floating_point<T>)&&sizeof(T) <= 8;

template <class T>
concept Integer = Number<T> && std::integral<T>;

template <class T>
concept Writable = !std::is_const_v<T> && !std::same_as<T, bool>;

template <class Range>
using ElementOf = std::remove_reference_t<std::ranges::range_reference_t<Range>>;

/// `count` elements of `width` bytes.
struct Column {
  enum class Form : std::uint8_t { unsigned_integer, signed_integer, real, bytes, view, string };

  const void* data = nullptr;
  std::size_t count = 0;
  Form form = Form::unsigned_integer;
  std::uint8_t width = 0;

  template <class T>
  static Column of(const T* data, std::size_t count) {
    const Form form = std::same_as<T, std::string>        ? Form::string
                      : std::same_as<T, std::string_view> ? Form::view
                      : std::same_as<T, std::byte>        ? Form::bytes
                      : std::floating_point<T>            ? Form::real
                      : std::signed_integral<T>           ? Form::signed_integer
                                                          : Form::unsigned_integer;
    return {data, count, form, sizeof(T)};
  }
};

template <class Range>
concept RangeOfKeys =
    std::ranges::contiguous_range<Range> && !std::convertible_to<const Range&, std::string_view> &&
    (Integer<std::ranges::range_value_t<Range>> ||
     std::same_as<std::ranges::range_value_t<Range>, std::string_view> ||
     std::same_as<std::ranges::range_value_t<Range>, std::string>);

template <class Range>
concept RangeOfValues =
    std::ranges::contiguous_range<Range> && !std::convertible_to<const Range&, std::string_view> &&
    (Number<std::ranges::range_value_t<Range>> ||
     std::same_as<std::ranges::range_value_t<Range>, std::byte>);

}  // namespace detail

/// One key, or many. Integers may be of any type of up to 64 bits. No map holds a negative key.
class Keys {
 public:
  template <detail::Integer T>
  Keys(const T& key) : column_(detail::Column::of(&key, 1)) {}
  template <std::convertible_to<std::string_view> Text>
  Keys(const Text& key) : text_(key), in_text_(true) {}

  /// A vector, array or span of integers, `std::string_view` or `std::string`.
  template <detail::RangeOfKeys Range>
  Keys(const Range& keys)
      : column_(detail::Column::of(std::ranges::data(keys), std::ranges::size(keys))) {}

  /// Strings that lie end to end, as in Apache Arrow: key i is `text` from `offsets[i]` to
  /// `offsets[i + 1]`. The offsets are integers of any type, one more than there are keys.
  template <detail::RangeOfKeys Range>
  requires detail::Integer<std::ranges::range_value_t<Range>> Keys(std::string_view text,
                                                                   const Range& offsets)
      : column_(detail::Column::of(std::ranges::data(offsets), std::ranges::size(offsets))),
        text_(text),
        in_text_(true) {}

 private:
  detail::Column column_;  // the keys, or their offsets; of width 0 for a single string
  std::string_view text_;
  bool in_text_ = false;
  friend struct detail::Access;
};

/// One value, or one for each key: numbers of any integer type, `float` or `double`. The map
/// converts them to its own kind, and refuses a number that it cannot hold exactly. The one
/// exception is a `float32` map, which rounds a `double` to the nearest `float`.
///
/// A range of `std::byte` gives the stored bits themselves: (`value_bits` + 7) / 8 bytes a value,
/// the least significant first. Values of more than 64 bits can only be passed so.
class Values {
 public:
  template <detail::Number T>
  Values(const T& value) : column_(detail::Column::of(&value, 1)) {}
  template <detail::RangeOfValues Range>
  Values(const Range& values)
      : column_(detail::Column::of(std::ranges::data(values), std::ranges::size(values))) {}

 private:
  detail::Column column_;
  friend struct detail::Access;
};

/// Where a query puts its values: a variable or a range, of the types that `Values` takes but
/// `bool`. The type must hold every value that the map can give, so a map of 12-bit integers
/// accepts `std::uint16_t`, `int` and `float`, but not `std::uint8_t`.
class Answers {
 public:
  template <detail::Number T>
  requires detail::Writable<T> Answers(T& value) : column_(detail::Column::of(&value, 1)) {}
  template <detail::RangeOfValues Range>
  // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): an `Answers` is no range
  requires detail::Writable<detail::ElementOf<Range>> Answers(Range&& values)
      : column_(detail::Column::of(std::ranges::data(values), std::ranges::size(values))) {}

 private:
  detail::Column column_;
  friend struct detail::Access;
};

}  // namespace keyless
