// The record of how an input was read, so that later inputs of the same map are read alike.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "table/delimiter.hpp"

namespace keyless::table {

/// What a table showed of its quotes, or a flag said.
enum class QuoteUse { unknown, unseen, kept, removed };

/// How a table or a list was read. A later one is read in the same way, as far as that fits it.
struct Form {
  std::optional<Delimiter> delimiter;  ///< None for a list.
  QuoteUse quotes = QuoteUse::unknown;
  std::string encoding;  ///< These three as the options gave them.
  std::string key_column;
  std::string value_column;
  std::string header;  ///< As `Record::signature` gives it, or "".
  std::uint64_t header_line = 0;

  /// Quotes in CSV say nothing of those in TSV, nor those in a table of those in a list.
  [[nodiscard]] QuoteUse quotes_with(std::optional<Delimiter> other) const {
    const bool alike = delimiter && other ? delimiter->implies_quotes() == other->implies_quotes()
                                          : delimiter == other;
    return alike ? quotes : QuoteUse::unknown;
  }
};

}  // namespace keyless::table
