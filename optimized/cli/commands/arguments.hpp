// The command line after parsing, as the subcommands receive it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <keyless/kinds.hpp>
#include <keyless/options.hpp>

#include "table/table_options.hpp"

namespace keyless::cli {

/// What --values says.
struct ValuesFlag {
  ValueKind kind;
  bool rows = false;  ///< Each key gets the number of its row.
};

/// What --part says: the part `number`, from 1, of `count`.
struct PartFlag {
  std::uint32_t number;
  std::uint32_t count;
};

/// The flags and operands of all the subcommands.
struct Arguments {
  std::string map_path;
  std::string output_path;            ///< Of `shrink`.
  std::vector<std::string> operands;  ///< The inputs, the parts, or the keys of `get`.
  table::TableOptions table;          ///< Only its flags are set: see `table_options`.

  EngineKind engine = EngineKind::incremental;
  KeyKind key_kind = KeyKind::string;
  std::optional<ValuesFlag> values;
  std::optional<std::uint64_t> capacity;
  std::optional<unsigned> value_bits;
  unsigned key_bits = 64;
  std::optional<unsigned> check_bits;
  std::optional<std::uint64_t> seed;

  std::optional<PartFlag> part;
  bool grow = false;
  unsigned threads = 1;
  bool json = false;

  /// Unsigned integers, unless --values says otherwise.
  [[nodiscard]] MapKind kind() const;
  /// With the least capacity and value width where none is given, or 0 for a growing map. Throws
  /// `ArgumentError` for flags that contradict each other.
  [[nodiscard]] Options options() const;
};

}  // namespace keyless::cli
