// How a map's input is read: what the flags say, and otherwise what the map has recorded.
#pragma once

#include <optional>

#include <keyless/any_map.hpp>

#include "commands/arguments.hpp"
#include "table/table_options.hpp"

namespace keyless::cli {

/// What `build` notes in a map's metadata, as lines of keyless.NAME=TEXT.
struct Reading {
  table::Form form;
  bool whole_numbers = false;         ///< --values named an integer type.
  std::optional<std::uint64_t> rows;  ///< With --values row, the number of the next row.
  /// Stands for the rows that `build` read, so that parts of different inputs cannot be joined.
  std::string input;

  /// Whether --values settled the kind of number, so that only --grow may change it.
  [[nodiscard]] bool fixes_kind() const { return whole_numbers || rows; }

  /// Lines that are unknown or make no sense are ignored: other programs may write them.
  static Reading of(const AnyMap& map);
  /// These lines take the place of those in the `old` metadata, whose other bytes all stay.
  [[nodiscard]] std::string as_metadata(std::string_view old = {}) const;
  /// As flags, for `info`. It leaves out what would be detected anyway.
  [[nodiscard]] std::string describe(ValueKind values) const;
};

/// What a command does with the rows.
enum class Use { look_up_keys, set_values, build_or_check };

/// For a new map, pass an empty `reading`. Throws `ArgumentError` for flags that contradict it.
table::TableOptions table_options(const Arguments& arguments, const MapKind& kind,
                                  const Reading& reading, Use use);

}  // namespace keyless::cli
