#include "stable/family.hpp"

#include <algorithm>

#include "hash/mixer.hpp"

namespace keyless::detail::stable {
namespace {

constexpr FamilyTables make_family_tables() {
  FamilyTables tables{};
  Word drawn = 0;
  for (auto& table : tables.bytes) {
    for (Word& word : table) word = random_word(0, drawn++);
  }
  for (Word& multiplier : tables.multipliers) multiplier = random_word(0, drawn++) | 1;
  return tables;
}

/// The images that one function has given so far, by linear probing. Each is stamped with its
/// function, so that the next function finds the set empty without clearing it.
class ImageSet {
 public:
  /// Returns false if the image is there already. The index must never fall.
  bool add(Word index, Word image) {
    const Word stamp = (index + 1) << 8 * max_cell_bytes;
    for (Word at = image % places_.size();; at = (at + 1) % places_.size()) {
      if (places_[at] < stamp) {
        places_[at] = stamp | image;
        return true;
      }
      if (places_[at] == (stamp | image)) return false;
    }
  }

 private:
  std::array<Word, max_searched_cells> places_{};
};

}  // namespace

constinit const FamilyTables family_tables = make_family_tables();

std::optional<Word> first_perfect(std::span<const Word> cells, Word universe, Word functions) {
  std::array<Word, max_searched_cells> words;
  Word* const end = std::transform(cells.begin(), cells.end(), words.data(),
                                   [](Word cell) { return tabulate(cell); });
  ImageSet images;
  for (Word index = 0; index < functions; ++index) {
    const auto is_new = [&](Word word) {
      return images.add(index, image_of_tabulated(index, word, universe));
    };
    if (std::all_of(words.data(), end, is_new)) return index;
  }
  return {};
}

}  // namespace keyless::detail::stable
