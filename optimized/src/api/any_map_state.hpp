// What an `AnyMap` holds.
#pragma once

#include <keyless/any_map.hpp>

#include "api/kinds.hpp"
#include "api/label_table.hpp"
#include "api/value_codec.hpp"
#include "file/container.hpp"

namespace keyless {

struct AnyMap::State {
  // Exactly one is set. It is an `Engine` unless `file` is set.
  std::unique_ptr<detail::Reader<std::uint64_t>> integers;
  std::unique_ptr<detail::Reader<std::string_view>> strings;
  std::shared_ptr<const detail::Container> file;  // of a view

  ValueKind values = ValueKind::unsigned_integer;
  Labels labels;
  std::string metadata;

  /// A copy of the file's map or, with `in_place`, a view of it.
  static std::unique_ptr<State> of(const std::shared_ptr<const detail::Container>& file,
                                   bool in_place);

  /// Calls `use(reader)`.
  template <class Use>
  decltype(auto) read(const Use& use) const {
    return integers ? use(std::as_const(*integers)) : use(std::as_const(*strings));
  }

  /// Calls `use(engine)`. Throws `ArgumentError` for a view.
  template <class Use>
  decltype(auto) change(const Use& use) const {
    if (file) throw ArgumentError("the map was opened read-only; load it to change it");
    return integers ? use(static_cast<detail::Engine<std::uint64_t>&>(*integers))
                    : use(static_cast<detail::Engine<std::string_view>&>(*strings));
  }

  /// `change`, for a call that stores values. If memory runs out, it may have stored some.
  template <class Use>
  std::size_t store(const Use& use) try {
    const std::size_t result = change(use);
    detail::pin(labels);
    return result;
  } catch (const std::bad_alloc&) {
    detail::pin(labels);
    throw;
  }

  void hold(std::unique_ptr<detail::Reader<std::uint64_t>> map) { integers = std::move(map); }
  void hold(std::unique_ptr<detail::Reader<std::string_view>> map) { strings = std::move(map); }

  [[nodiscard]] const detail::Plan& plan() const {
    return integers ? integers->plan() : strings->plan();
  }
  [[nodiscard]] detail::ValueCodec codec() const {
    return detail::ValueCodec(plan(), values, values == ValueKind::label ? labels.size() : 0);
  }

  /// Gives `sink` the bytes of the map's file.
  void emit(const std::function<void(detail::Bytes)>& sink) const;
};

}  // namespace keyless
