// Scripts that aim at the hard places. A generator never runs the library's maps, so a script can
// be made again after it has crashed one.
#pragma once

#include <unordered_set>

#include "model/keys.hpp"

namespace keyless::differential {

/// The ways to find a key to insert.
enum class Source {
  random,
  stride,  // from the latest key
  repeat,
  erased,
  segment,    // in the segment of the first key
  crowd,      // in the bucket of the first key
  threshold,  // parts from a present key just before or after the end of some round's fingerprint
  deep,       // parts from a present key at any depth, down to the last bit
  edge,       // at either end of a bucket, or of the key space
  end
};

template <class Member>
constexpr unsigned bit_of(Member member) {
  return 1U << static_cast<unsigned>(member);
}

/// The habits of a stretch of operations. Each stretch leaves out some calls and kinds of key,
/// because an even blend of them all never fills a bucket and never empties a map.
struct Mix {
  unsigned calls = 0;    // a set of `Call`s, by `bit_of`
  unsigned sources = 0;  // a set of `Source`s; none means random keys
  bool wild = false;     // with bad arguments, and updates and erases of absent keys
  bool unwatched = false;

  static Mix draw(Choices& choices);
};

/// Remembers which keys are certainly present, and proposes operations that suit them.
class Generator {
 public:
  explicit Generator(const Setup& setup);

  [[nodiscard]] Operation propose(Mix mix, Choices& choices) const;
  /// A `shrink`, `reserve` or `widen`. Now and then it is one that the map must refuse.
  [[nodiscard]] Operation propose_reshape(Choices& choices) const;
  void note(const Operation& operation);

  /// The slots that are certainly free.
  [[nodiscard]] std::uint64_t room() const { return capacity_ - std::min(most_slots_, capacity_); }
  [[nodiscard]] std::uint64_t present() const { return present_.size(); }
  [[nodiscard]] bool grows() const { return setup_.plan.shape.engine == EngineKind::growing; }

 private:
  [[nodiscard]] Call draw_call(Mix mix, Choices& choices) const;
  [[nodiscard]] std::uint64_t draw_length(Call call, Mix mix, Choices& choices) const;
  [[nodiscard]] Key draw_key(Call call, Mix mix, Choices& choices) const;
  [[nodiscard]] Key new_key(Mix mix, Choices& choices) const;
  [[nodiscard]] Key present_key(Choices& choices) const;
  [[nodiscard]] Value draw_value(Choices& choices) const;
  void spoil(Operation& operation, Choices& choices) const;
  void drop_repeats(Operation& operation) const;
  void note_reshape(const Operation& operation);
  void note_erase(Key key);

  Setup setup_;  // its engine and its values change as the map's do
  std::uint64_t capacity_;
  Setup aim_;  // the buckets and rounds that keys are crafted for
  KeySpace keys_;
  std::vector<Key> present_;
  std::unordered_set<Key> is_present_;
  Key first_ = 0;  // crowds gather in its segment and bucket
  Key latest_ = 0;
  Key erased_ = 0;
  std::uint64_t most_slots_ = 0;
};

/// A set-up for up to `most_keys` keys, and operations that are enough to fill it.
Script draw_script(Choices& choices, std::uint64_t most_keys);

/// Script `index` of the campaign with this seed. Most are small, and a few have 40,000 keys.
Script campaign_script(std::uint64_t seed, std::uint64_t index);

/// The script that a fuzzer's input stands for. Its set-up is for up to 255 keys, or for one input
/// in 1,024, up to 4,095.
Script fuzzed_script(std::span<const std::uint8_t> input);

}  // namespace keyless::differential
