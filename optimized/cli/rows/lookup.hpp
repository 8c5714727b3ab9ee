// Looks up a batch of keys, and holds the answers for the command to read.
#pragma once

#include "rows/key_column.hpp"
#include "rows/value_column.hpp"

namespace keyless::cli {

/// What a map says about a column of keys.
class Lookup {
 public:
  explicit Lookup(const AnyMap& map)
      : map_(map),
        labels_(map.kind().values == ValueKind::label ? &map.labels() : nullptr),
        values_(ValueType::of(map)) {}

  void find(const KeyColumn& keys) {
    values_.resize(keys.size());
    found_.resize(keys.size());
    map_.find(keys.keys(), values_.answers(), found_);
  }

  /// False if key i is certainly absent.
  [[nodiscard]] bool found(std::size_t i) const { return found_[i] != 0; }
  [[nodiscard]] std::span<const std::uint8_t> found() const { return found_; }
  [[nodiscard]] const ValueColumn& values() const { return values_; }
  [[nodiscard]] bool has_labels() const { return labels_ != nullptr; }
  [[nodiscard]] std::string_view label(std::size_t i) const { return (*labels_)[values_.word(i)]; }

 private:
  const AnyMap& map_;
  const Labels* labels_;
  ValueColumn values_;
  std::vector<std::uint8_t> found_;
};

/// Whether a batch for a query is long enough to hide the map's cache misses. A longer one would
/// itself leave the cache.
inline bool fills_a_query(const KeyColumn& keys, std::size_t more_bytes = 0) {
  return keys.size() >= 4096 || keys.text_bytes() + more_bytes >= std::size_t{1} << 20;
}

}  // namespace keyless::cli
