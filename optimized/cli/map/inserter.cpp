#include "map/inserter.hpp"

#include "io/console.hpp"
#include "table/text.hpp"

namespace keyless::cli {

Inserter::Inserter(Destination& map, unsigned threads, std::string advice)
    : map_(map),
      overlaps_(threads > 1 && map.kind().values != ValueKind::label),  // reading adds labels
      threads_(threads),
      advice_(std::move(advice)),
      filling_{KeyColumn(map.kind().keys == KeyKind::integer), ValueColumn({})},
      sent_(filling_) {
  take_type(map.type());
}

void Inserter::take_type(ValueType type) {
  if (type.kind != type_.kind || type.bits > word_bits) {
    filling_.values = filling_.values.converted_to(type);
    sent_.values = ValueColumn(type);
  }
  type_ = type;
  most_rows_ = std::min<std::size_t>(std::size_t{1} << 18, 8 * most_bytes / type.bits);
}

void Inserter::make_room(const table::Row& row, ValueType type) {
  if (insertion_.valid()) insertion_.get();
  if (type != type_) {
    if (!map_.change_type(type)) {
      throw table::InputError(row.line, "the value " + table::excerpt(row.value_text) +
                                            " comes too late for a single pass to change this " +
                                            "map's type; build it from a file, or with --values " +
                                            std::string(name_of(type.kind)));
    }
    take_type(type);
  }
  if (room_ > 0) return;
  flush();
  room_ = map_.room();  // a repeated key may have taken no room
  if (room_ > 0) return;
  const bool growing = map_.kind().engine == EngineKind::growing;
  throw table::InputError(
      row.line, "the map is full at its " + std::string(growing ? "ceiling" : "capacity") + " of " +
                    counted(map_.capacity(), "key") +
                    (growing ? "; build it with a larger --capacity, or with none" : advice_));
}

void Inserter::send() {
  if (insertion_.valid()) insertion_.get();
  const auto insert_batch = [this](const Batch& batch) {
    map_.insert(batch.keys.keys(), batch.values.values(), batch.keys.size(), threads_);
  };
  if (overlaps_) {
    std::swap(filling_, sent_);
    insertion_ =
        std::async(std::launch::async | std::launch::deferred, insert_batch, std::cref(sent_));
  } else {
    insert_batch(filling_);
  }
  filling_.keys.clear();
  filling_.values.resize(0);
  rows_ = 0;
}

void Inserter::flush() {
  if (rows_ > 0) send();
  if (insertion_.valid()) insertion_.get();
}

}  // namespace keyless::cli
