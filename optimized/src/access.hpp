// The way past the public classes' private members, for this project's own programs and tests.
#pragma once

#include <keyless/columns.hpp>
#include <keyless/labels.hpp>
#include <keyless/writable_map.hpp>

#include "catalog.hpp"

namespace keyless::detail {

struct Access {
  /// A public `Map` around an engine from `make_engine`, `load_engine` or `view_engine`.
  template <class Map, class Inner>
  static Map wrap(std::unique_ptr<Inner> engine) {
    return Map(std::move(engine));
  }

  template <class Key>
  static const auto& reader(const ReadableMap<Key>& map) {
    return *map.reader_;
  }

  template <class Key>
  static auto& engine(const WritableMap<Key>& map) {
    return static_cast<Engine<typename WritableMap<Key>::key_view>&>(*map.reader_);
  }

  template <class Key>
  static auto& notes(ReadableMap<Key>& map) {
    return map.notes_;
  }

  /// Of `Keys`, `Values` or `Answers`.
  template <class Passed>
  static const Column& column(const Passed& passed) {
    return passed.column_;
  }
  /// Empty unless the keys are one string, or strings end to end.
  static std::optional<std::string_view> text(const Keys& keys) {
    return keys.in_text_ ? std::optional(keys.text_) : std::nullopt;
  }

  template <class SomeLabels>
  static auto& table(SomeLabels& labels) {
    return labels.table_;
  }
};

}  // namespace keyless::detail
