#include "map/any_map.hpp"

#include <keyless/errors.hpp>

#include "api/arguments.hpp"
#include "file/save.hpp"
#include "io/console.hpp"
#include "packed/packed_engine.hpp"

namespace keyless::cli {
namespace {

using detail::Container;
using detail::KeyKind;
using table::Row;

/// The reader as the kind of engine that it is known to be.
template <template <class> class Kind, class KeyView>
Kind<KeyView>& as(detail::Reader<KeyView>& reader) {
  return static_cast<Kind<KeyView>&>(reader);
}

class WatchedWriter final : public detail::SectionWriter {
 public:
  WatchedWriter(detail::SectionWriter& out, Progress& progress) : out_(out), progress_(progress) {}

  void write(detail::Bytes piece) override {
    out_.write(piece);
    progress_.advance(piece.size());
  }
  void end_section() override { out_.end_section(); }

 private:
  detail::SectionWriter& out_;
  Progress& progress_;
};

}  // namespace

AnyMap::AnyMap(const detail::Plan& plan, std::uint64_t seed, std::optional<Labels> labels)
    : labels_(std::move(labels)) {
  if (plan.shape.keys == KeyKind::integer) {
    ints_ = detail::make_engine<std::uint64_t>(plan, seed);
  } else {
    strings_ = detail::make_engine<std::string_view>(plan, seed);
  }
}

AnyMap AnyMap::load(const std::string& path) {
  const auto file = Container::open(path);
  AnyMap map;
  if (file->header().plan.shape.keys == KeyKind::integer) {
    map.ints_ = detail::load_engine<std::uint64_t>(*file);
  } else {
    map.strings_ = detail::load_engine<std::string_view>(*file);
  }
  map.read_labels(*file, path);
  return map;
}

std::unique_ptr<const AnyMap> AnyMap::view(const std::string& path) {
  const auto file = Container::open(path);
  AnyMap map;
  if (file->header().plan.shape.keys == KeyKind::integer) {
    map.ints_ = detail::view_engine<std::uint64_t>(file);
  } else {
    map.strings_ = detail::view_engine<std::string_view>(file);
  }
  map.read_labels(*file, path);
  return std::make_unique<const AnyMap>(std::move(map));
}

void AnyMap::read_labels(const Container& file, const std::string& path) {
  if (file.attachment().empty()) return;
  try {
    labels_ = Labels::parse(file.attachment());
  } catch (const FormatError& error) {
    throw FormatError(path + ": " + error.what());
  }
}

const detail::Plan& AnyMap::plan() const { return ints_ ? ints_->plan() : strings_->plan(); }

std::uint64_t AnyMap::seed() const { return ints_ ? ints_->seed() : strings_->seed(); }

std::uint64_t AnyMap::size() const { return ints_ ? ints_->size() : strings_->size(); }

std::uint64_t AnyMap::memory_bytes() const {
  return ints_ ? ints_->memory_bytes() : strings_->memory_bytes();
}

Stats AnyMap::stats() const { return ints_ ? ints_->stats() : strings_->stats(); }

table::TableOptions AnyMap::table_options(table::TableOptions options) const {
  options.int_keys = int_keys();
  options.values = labels_ ? table::Values::labels : table::Values::numbers;
  return options;
}

bool AnyMap::key_fits(const Row& row) const {
  return !int_keys() || detail::fits(row.int_key, shape().key_bits);
}

bool AnyMap::find(const Row& row, table::Number& value) const {
  if (!key_fits(row)) return false;
  const auto found = visit(row, [](auto& reader, auto key) { return reader.find(key); });
  value.assign(found.value_or(0));
  // Only an absent key can get a number that no label has.
  return found && (!labels_ || *found < labels_->size());
}

std::string AnyMap::text_of(const table::Number& value) const {
  if (labels_) return std::string((*labels_)[value.low_word()]);
  return wide() || value.bits() > 64 ? value.hex(std::max(shape().value_bits, value.bits()))
                                     : std::to_string(value.low_word());
}

bool AnyMap::insert(const Row& row) {
  return visit(row, [&](auto& reader, auto key) {
    return as<detail::Engine>(reader).insert(key, row.value.low_word());
  });
}

void AnyMap::insert(const Batch& batch, unsigned threads) {
  if (ints_) {
    return as<detail::Engine>(*ints_).insert_batch(batch.int_keys_or_ends, batch.values, threads);
  }
  std::vector<std::string_view> keys;
  keys.reserve(batch.values.size());
  std::size_t start = 0;
  for (const std::uint64_t end : batch.int_keys_or_ends) {
    keys.emplace_back(batch.text.data() + start, end - start);
    start = end;
  }
  as<detail::Engine>(*strings_).insert_batch(keys, batch.values, threads);
}

bool AnyMap::update(const Row& row) {
  return visit(row, [&](auto& reader, auto key) {
    return as<detail::Engine>(reader).update(key, row.value.low_word());
  });
}

bool AnyMap::erase(const Row& row) {
  return key_fits(row) && visit(row, [](auto& reader, auto key) {
           return as<detail::PackedEngine>(reader).erase(key);
         });
}

void AnyMap::save(const std::string& path) {
  Progress progress("saving", memory_bytes());
  const auto write_sections = [&](detail::SectionWriter& out) {
    WatchedWriter watched(out, progress);
    ints_ ? as<detail::Engine>(*ints_).save(watched) : as<detail::Engine>(*strings_).save(watched);
  };
  const detail::Bytes attachment = labels_ ? labels_->bytes() : detail::Bytes();
  detail::save_file(path, {plan(), seed(), size()}, write_sections, attachment);
}

}  // namespace keyless::cli
