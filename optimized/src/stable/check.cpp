#include "stable/check.hpp"

#include <algorithm>
#include <utility>

#include "stable/contents.hpp"

namespace keyless::detail::stable {
namespace {

/// Checks that the pointers lead into the arrays, and that each array has one for each value.
class PointerCount {
 public:
  explicit PointerCount(const Segment& segment)
      : arrays_(segment.arrays), counts_(arrays_.size()) {}

  void add(TinyPointer pointer) {
    require(pointer.array < arrays_.size() && pointer.offset < arrays_[pointer.array].slots(),
            "an offset leads outside the arrays");
    ++counts_[pointer.array];
  }

  void finish(Word size) const {
    Word keys = 0;
    for (std::size_t i = 0; i < arrays_.size(); ++i) {
      require(counts_[i] == arrays_[i].used(), "an array does not have one key for each value");
      keys += counts_[i];
    }
    require(keys == size, "a segment's size is not the number of its keys");
  }

 private:
  std::span<const ValueArray> arrays_;
  std::vector<Word> counts_;
};

void check_cause(Cause cause, TinyPointer pointer, const Layout& layout) {
  require(cause <= Cause::offset_too_long, "a collision has an unknown cause");
  require(cause != Cause::offset_too_long || pointer.length() >= layout.long_length,
          "a short offset is marked as too long");
}

void check_bucket(const BucketFrame& bucket, const Plan& plan, Contents& contents) {
  const Layout& layout = bucket.layout();
  require(bucket.size().bits() <= bucket.end_bit(), "a bucket is longer than its place");
  for (Word j = layout.round + 1; j < plan.rounds.size(); ++j) {
    require(bucket.function(j) == 0, "a bucket has a function for a round that has not started");
  }
  unpack(bucket, contents);
  const Word stored = contents.fingerprints.count;
  for (Word rank = 0; rank < stored; ++rank) {
    require(contents.pointers[rank].length() < layout.long_length,
            "a long offset is outside the collision set");
  }
  for (Word i = 0; i < bucket.collisions(); ++i) {
    check_cause(bucket.cause(i), contents.pointers[stored + i], layout);
    require(bucket.collision_of({0, 0, bucket.remainder(i), bucket.tail(i)}) == i,
            "a key is in the collision set twice");
  }
}

}  // namespace

void check_segment(const Segment& segment, const Plan& plan) {
  PointerCount pointers(segment);
  Contents contents;
  for (Word b = 0; b < plan.buckets; ++b) {
    check_bucket(segment.bucket(b), plan, contents);
    for (Word i = 0; i < contents.keys; ++i) pointers.add(contents.pointers[i]);
  }
  for (const auto& [key, held] : segment.spill) {
    require(!segment.bucket(key.bucket).collision_of(key), "a spilled key is in its bucket too");
    const auto [pointer, cause] = Spilled::of(held.value);
    pointers.add(pointer);
    check_cause(cause, pointer, segment.layout);
  }
  pointers.finish(segment.size);
}

void check_collision_slots(const Segment& segment, const ProbeHash& probe) {
  std::vector<std::pair<Word, Word>> slots;  // the array, and the position in it
  const auto add = [&](const Location& key, TinyPointer pointer) {
    const Word hash = probe(key);
    require(segment.arrays[pointer.array].is_taken(hash, pointer.offset),
            "a collision's offset leads to a free slot");
    slots.emplace_back(pointer.array, segment.slot(pointer, hash).position);
  };
  Contents contents;
  for (std::uint32_t b = 0; b < segment.arena.buckets(); ++b) {
    const BucketFrame bucket = segment.bucket(b);
    if (bucket.collisions() > 0) unpack(bucket, contents);
    for (Word i = 0; i < bucket.collisions(); ++i) {
      add({0, b, bucket.remainder(i), bucket.tail(i)},
          contents.pointers[contents.fingerprints.count + i]);
    }
  }
  for (const auto& [key, held] : segment.spill) add(key, Spilled::of(held.value).pointer);
  std::sort(slots.begin(), slots.end());
  require(std::adjacent_find(slots.begin(), slots.end()) == slots.end(),
          "two collisions share a slot");
}

}  // namespace keyless::detail::stable
