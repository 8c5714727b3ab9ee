#include "stable/reduction.hpp"

#include "stable/contents.hpp"

namespace keyless::detail::stable {
namespace {

/// A bucket for which no function was perfect keeps its fingerprints, and so all its keys.
void apply(Fingerprints& fingerprints, Word index, Word t) {
  if (index == functions_into(t)) return;
  for (Word& cell : fingerprints.all()) cell = image_of(index, cell, universe_of(t));
  fingerprints.t = t;
}

/// A counting sort by slot, in which each fingerprint passes the few larger ones of its slot.
void sort_by_fingerprint(const Contents& from, Contents& to) {
  const Fingerprints& source = from.fingerprints;
  std::array<std::uint8_t, slots_per_bucket + 1> starts{};
  for (Word i = 0; i < source.count; ++i) ++starts[(source.cells[i] >> source.t) + 1];
  for (Word slot = 1; slot < slots_per_bucket; ++slot) starts[slot] += starts[slot - 1];

  auto ends = starts;
  auto& cells = to.fingerprints.cells;
  for (Word i = 0; i < source.count; ++i) {
    const Word cell = source.cells[i];
    Word at = ends[cell >> source.t]++;
    for (; at > starts[cell >> source.t] && cells[at - 1] > cell; --at) {
      cells[at] = cells[at - 1];
      to.pointers[at] = to.pointers[at - 1];
    }
    cells[at] = cell;
    to.pointers[at] = from.pointers[i];
  }
  for (Word i = source.count; i < from.keys; ++i) to.pointers[i] = from.pointers[i];
  to.fingerprints.t = source.t;
  to.fingerprints.count = source.count;
  to.keys = from.keys;
}

}  // namespace

Word choose_functions(const Arena& arena, const Layout& layout, std::size_t round) {
  Word bytes = 0;
  Fingerprints fingerprints;
  for (Word b = 0; b < arena.buckets(); ++b) {
    const BucketFrame bucket(arena.bucket(b), layout);
    unpack_fingerprints(bucket, fingerprints);
    const Word old_t = fingerprints.t;
    for (Word j = layout.round + 1; j <= round; ++j) {
      const Word t = layout.t(j);
      const Word none = functions_into(t);
      const Word index = first_perfect(fingerprints.all(), universe_of(t), none).value_or(none);
      bucket.set_function(j, index);
      apply(fingerprints, index, t);
    }
    bytes += bytes_for(bucket.size().bits() - fingerprints.count * (old_t - fingerprints.t));
  }
  return bytes;
}

void forget_functions(const Arena& arena, const Layout& layout, std::size_t round) {
  for (Word b = 0; b < arena.buckets(); ++b) {
    const BucketFrame bucket(arena.bucket(b), layout);
    for (Word j = layout.round + 1; j <= round; ++j) bucket.set_function(j, 0);
  }
}

void apply_functions(const Arena& arena, Layout& layout, std::size_t round) {
  Contents contents;
  Contents sorted;
  for (Word b = 0; b < arena.buckets(); ++b) {
    const BucketFrame bucket(arena.bucket(b), layout);
    unpack(bucket, contents);
    for (Word j = layout.round + 1; j <= round; ++j) {
      apply(contents.fingerprints, bucket.function(j), layout.t(j));
    }
    sort_by_fingerprint(contents, sorted);
    repack(bucket, sorted);
  }
  layout.round = static_cast<std::uint8_t>(round);
}

}  // namespace keyless::detail::stable
