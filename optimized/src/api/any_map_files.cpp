// The members of `AnyMap` that read and write files.
#include "access.hpp"
#include "api/any_map_state.hpp"
#include "api/label_table.hpp"
#include "file/replacement.hpp"
#include "file/save.hpp"

namespace keyless {

using detail::Bytes;
using detail::Container;

std::unique_ptr<AnyMap::State> AnyMap::State::of(const std::shared_ptr<const Container>& file,
                                                 bool in_place) {
  auto state = std::make_unique<State>();
  const detail::FileHeader& header = file->header();
  detail::with_key_view(header.plan.shape.keys, [&]<class KeyView>(KeyView) {
    state->hold(in_place ? detail::view_engine<KeyView>(file)
                         : detail::load_engine<KeyView>(*file));
  });
  if (in_place) state->file = file;
  state->values = header.values;
  state->metadata = header.metadata;
  if (header.values != ValueKind::label) return state;
  file->naming_path([&] {
    if (state->codec().is_wide()) {
      throw FormatError("a map with labels cannot have values wider than 64 bits");
    }
    auto& table = detail::Access::table(state->labels);
    table = std::make_unique<detail::LabelTable>(file->attachment(), file);
    if (!in_place) table = table->copy();
    table->pin();
  });
  return state;
}

void AnyMap::State::emit(const std::function<void(Bytes)>& sink) const {
  if (file) {
    file->naming_path([&] { file->check_sections(); });
    return sink(file->bytes());
  }
  change([&](const auto& map) {
    detail::emit_file(
        sink, {map.plan(), map.seed(), map.size(), values, metadata},
        [&](detail::SectionWriter& out) { map.save(out); }, detail::attachment_of(labels, values));
  });
}

AnyMap AnyMap::load(const std::filesystem::path& path) {
  return AnyMap(State::of(Container::open(path), /*in_place=*/false));
}

AnyMap AnyMap::open(const std::filesystem::path& path) {
  return AnyMap(State::of(Container::open(path), /*in_place=*/true));
}

AnyMap AnyMap::from_bytes(std::span<const std::byte> file) {
  Bytes bytes(reinterpret_cast<const std::uint8_t*>(file.data()), file.size());
  std::vector<std::uint8_t> aligned;
  if (reinterpret_cast<std::uintptr_t>(bytes.data()) % alignof(std::uint64_t) != 0) {
    aligned.assign(bytes.begin(), bytes.end());
    bytes = aligned;
  }
  return AnyMap(State::of(Container::parse(bytes), /*in_place=*/false));
}

void AnyMap::save(const std::filesystem::path& path,
                  const std::function<void(std::uint64_t)>& progress) const {
  detail::replace_file(
      path, [&](const detail::Sink& sink) { state_->emit(sink); }, progress);
}

std::vector<std::byte> AnyMap::to_bytes() const {
  std::vector<std::byte> file;
  const Stats parts = stats();
  file.reserve(memory_bytes() - parts.free_bytes + labels().saved_bytes() + metadata().size());
  state_->emit([&](Bytes piece) {
    const std::span<const std::byte> bytes = std::as_bytes(piece);
    file.insert(file.end(), bytes.begin(), bytes.end());
  });
  return file;
}

void AnyMap::check_can_save(const std::filesystem::path& path) {
  const detail::Replacement probe(path);
}

}  // namespace keyless
