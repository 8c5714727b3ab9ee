#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine.hpp"
#include "map/labels.hpp"
#include "table/table_reader.hpp"

namespace keyless::cli {

/// Rows that wait for one `insert_batch`. `AnyMap::append` fills the members that its map needs.
struct Batch {
  std::vector<std::uint64_t> int_keys_or_ends;
  std::string text;  // the string keys, end to end
  std::vector<std::uint64_t> values;
  std::vector<std::byte> wide_values;  // end to end

  [[nodiscard]] std::size_t rows() const { return int_keys_or_ends.size(); }
  void clear() {
    int_keys_or_ends.clear();
    text.clear();
    values.clear();
    wide_values.clear();
  }
};

/// A map of whichever engine, key type and value width, with its labels. Keys and values come as
/// rows, which must fit the map's shape.
class AnyMap {
 public:
  AnyMap(const detail::Plan& plan, std::uint64_t seed, std::optional<Labels> labels);
  /// Copied into memory and checked whole.
  static AnyMap load(const std::string& path);
  /// Read in place and checked as it is used.
  static std::unique_ptr<const AnyMap> view(const std::string& path);

  [[nodiscard]] const detail::Plan& plan() const;
  [[nodiscard]] const detail::Shape& shape() const { return plan().shape; }
  [[nodiscard]] bool int_keys() const { return ints_ != nullptr; }
  [[nodiscard]] std::uint64_t seed() const;
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] std::uint64_t memory_bytes() const;
  [[nodiscard]] Stats stats() const;
  [[nodiscard]] const std::optional<Labels>& labels() const { return labels_; }
  [[nodiscard]] std::optional<Labels>& labels() { return labels_; }

  /// `options` with this map's kinds of key and value.
  [[nodiscard]] table::TableOptions table_options(table::TableOptions options) const;

  /// Returns false if the key, which need not fit the shape, is certainly absent.
  [[nodiscard]] bool find(const table::Row& row, table::Number& value) const;
  /// A value that `find` gave: its label, or decimal, or hexadecimal beyond 64 bits.
  [[nodiscard]] std::string text_of(const table::Number& value) const;

  /// Returns false if the map is full.
  [[nodiscard]] bool insert(const table::Row& row);
  void append(Batch& batch, const table::Row& row) const;
  /// The map must have room for the whole batch.
  void insert(const Batch& batch, unsigned threads);
  /// Both return false if the key is certainly absent. Only a dynamic map can erase.
  [[nodiscard]] bool update(const table::Row& row);
  [[nodiscard]] bool erase(const table::Row& row);

  void save(const std::string& path);

 private:
  AnyMap() = default;
  void read_labels(const detail::Container& file);

  [[nodiscard]] bool wide() const { return shape().value_bits > detail::max_word_value_bits; }
  [[nodiscard]] bool key_fits(const table::Row& row) const;

  /// Calls `action(reader, key)` for the kind of key in use.
  template <class Action>
  decltype(auto) visit(const table::Row& row, const Action& action) const {
    return ints_ ? action(*ints_, row.int_key) : action(*strings_, row.key);
  }

  // Exactly one is set. It is an `Engine` unless the map is a view, which is const.
  std::unique_ptr<detail::Reader<std::uint64_t>> ints_;
  std::unique_ptr<detail::Reader<std::string_view>> strings_;
  std::optional<Labels> labels_;
};

}  // namespace keyless::cli
