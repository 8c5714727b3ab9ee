// The parts that the golden files of format version 2 hold, and the maps that they join to.
#pragma once

#include "api/label_table.hpp"
#include "golden/version_two.hpp"

namespace keyless::golden {

/// Part `number` of two, of the incremental map of strings that version 1's golden file holds.
inline NewSpecimen incremental_part(std::uint32_t number) {
  const auto whole = Specimen<std::string>(plan_for<std::string>(EngineKind::incremental)).bytes();
  const auto file = detail::Container::parse(whole);
  const detail::Bytes section = file->section(number - 1);
  detail::FileHeader header = file->header();
  header.part = {number, 2};
  header.size = detail::record_at<std::uint64_t>(section, 8);
  return {new_file_name("part-" + std::to_string(number)),
          {"part", "incremental"},
          detail::save_bytes(header, [&](detail::SectionWriter& out) {
            out.write(section);
            out.end_section();
          })};
}

/// A dynamic map of labels, whose 3 segments are divided into 4 parts. The first part has no
/// segment, and the last has one without keys.
class Divided {
 public:
  Divided() {
    for (const char* text : texts) labels_.add(text);
    const detail::Locator locator(plan_, seed);
    for (std::uint64_t key = 0; keys_.size() < 150; ++key) {
      if (locator.locate(key).segment == 2) continue;
      keys_.push_back(key);
      numbers_.push_back(key % texts.size());
    }
  }

  [[nodiscard]] NewSpecimen whole() const {
    const auto count_wrong = [keys = keys_](const AnyMap& map) {
      std::size_t wrong = map.size() == keys.size() ? 0 : 1;
      for (const std::uint64_t key : keys) {
        std::uint64_t number = 0;
        const bool is_found = map.find(key, number) == 1;
        wrong += is_found && map.labels()[number] == texts[key % texts.size()] ? 0 : 1;
      }
      return wrong;
    };
    return {new_file_name("dynamic-labels"),
            {"dynamic", "label values", "metadata"},
            file_of(*detail::make_engine<std::uint64_t>(plan_, seed), {}),
            count_wrong};
  }

  [[nodiscard]] std::vector<NewSpecimen> parts() const {
    return {part(1, {"empty", "no sections"}), part(2, {"sections"}), part(3, {"sections"}),
            part(4, {"empty", "sections"})};
  }

 private:
  static constexpr std::array texts = {"red", "", "grün"};

  [[nodiscard]] NewSpecimen part(std::uint32_t number, Features claims) const {
    claims.insert({"part", "dynamic", "label values"});
    const detail::Part which{number, 4};
    const auto map = detail::make_part<std::uint64_t>(plan_, seed, which.segments(plan_.segments));
    return {new_file_name("dynamic-labels-part-" + std::to_string(number)), std::move(claims),
            file_of(*map, which)};
  }

  /// Fills an empty engine, and saves it.
  template <class Engine>
  std::vector<std::uint8_t> file_of(Engine& map, detail::Part which) const {
    map.insert_batch(keys_, numbers_, 1);
    std::vector<std::uint8_t> attachment;
    for (const detail::Bytes piece : detail::attachment_of(labels_, ValueKind::label)) {
      attachment.insert(attachment.end(), piece.begin(), piece.end());
    }
    return detail::save_bytes(
        {plan_, seed, map.size(), ValueKind::label, "a note\n", which},
        [&](detail::SectionWriter& out) { map.save(out); }, attachment);
  }

  detail::Plan plan_{{EngineKind::dynamic, KeyKind::integer, 300, 2}, 3, 2, {{300, 2}}};
  Labels labels_;
  std::vector<std::uint64_t> keys_;
  std::vector<std::uint64_t> numbers_;
};

/// Every file that `write-golden` writes.
inline std::vector<NewSpecimen> maps_and_parts() {
  std::vector<NewSpecimen> all = version_two();
  const Divided divided;
  all.insert(all.end(), {incremental_part(1), incremental_part(2), divided.whole()});
  for (const NewSpecimen& part : divided.parts()) all.push_back(part);
  return all;
}

}  // namespace keyless::golden
