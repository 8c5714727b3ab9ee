#include "stable/operations.hpp"

#include "stable/reduction.hpp"

namespace keyless::detail::stable {
namespace {

/// What a key's bucket says about it.
template <class K>
struct Lookup {
  BucketFrame bucket;
  Fingerprint fingerprint;
  BucketIndex<K> index;

  KEYLESS_INLINE Lookup(const Segment& segment, const Location& key)
      : bucket(segment.bucket(key.bucket)),
        fingerprint(fingerprint_in(bucket, key.remainder)),
        index(bucket, fingerprint.t) {}

  /// The key's slot if it is in the collision set.
  [[nodiscard]] KEYLESS_INLINE ValueSlot exact_slot(const Segment& segment,
                                                    const HashedKey& key) const {
    if (const auto i = bucket.collision_of(key.location)) [[unlikely]] {
      return segment.slot(index.pointer(bucket.data(), index.fingerprints() + *i), key.hash);
    }
    if (segment.spill.empty()) [[likely]] {
      return {};
    }
    const auto spilled = segment.spill.find(key.location);
    if (spilled == segment.spill.end()) return {};
    return segment.slot(Spilled::of(spilled->second.value).pointer, key.hash);
  }
};

template <class K>
KEYLESS_INLINE ValueSlot find_in(const Segment* segment, const HashedKey* key) {
  const Lookup<K> lookup(*segment, key->location);
  if (const ValueSlot exact = lookup.exact_slot(*segment, *key)) return exact;
  const auto [rank, found] = lookup.index.search(lookup.bucket.data(), lookup.fingerprint);
  if (!found) return {};
  return segment->slot(lookup.index.pointer(lookup.bucket.data(), rank), key->hash);
}

KEYLESS_INLINE bool can_hold(const BucketFrame& bucket, TinyPointer pointer, Word more_bits) {
  return pointer.array <= max_array_in_bucket &&
         bucket.body_bits() + pointer.code_bits() + more_bits <= max_body_bits;
}

/// The bucket, after making room for `bits` more.
KEYLESS_INLINE BucketFrame with_room(Segment& segment, const BucketFrame& bucket, Word number,
                                     Word bits) {
  const Word total = bucket.size().bits() + bits;
  if (total <= bucket.end_bit()) return bucket;
  segment.arena.widen(number, bytes_for(total), segment.sizer());
  return segment.bucket(number);
}

/// Updates K_b, P_b and I_b, or adds the key to the bucket's collisions. If the bucket has no room
/// even for that, returns why the key belongs in the collision set.
template <class K>
KEYLESS_INLINE std::optional<Cause> add_to_bucket(Segment& segment, const Lookup<K>& lookup,
                                                  const Location& key, TinyPointer pointer) {
  const BucketFrame& bucket = lookup.bucket;
  const auto [rank, taken] = lookup.index.search(bucket.data(), lookup.fingerprint);
  const Word fingerprint_bits = lookup.fingerprint.t + 1;
  const bool full = lookup.index.fingerprints() == max_fingerprints ||
                    !can_hold(bucket, pointer, fingerprint_bits);
  if (!taken && !full && pointer.length() < segment.layout.long_length) [[likely]] {
    lookup.index.add_fingerprint(
        with_room(segment, bucket, key.bucket, pointer.code_bits() + fingerprint_bits), rank,
        lookup.fingerprint, pointer);
    return {};
  }
  const Cause cause = taken  ? Cause::fingerprint_taken
                      : full ? Cause::bucket_full
                             : Cause::offset_too_long;
  if (bucket.collisions() == max_collisions || !can_hold(bucket, pointer, 0)) return cause;
  lookup.index.add_collision(
      with_room(segment, bucket, key.bucket, pointer.code_bits() + segment.layout.record_bits), key,
      cause, pointer);
  return {};
}

/// Reduces the universe, and hands the space that this frees to the new round's array. Leaves room
/// in the arena for an insert. Changes nothing if it throws.
void start_round(Segment& segment, const Plan& plan, std::size_t round) {
  const Word arena_bytes = segment.part.size() - arrays_bytes(plan, round);
  const Word reduced_bytes = choose_functions(segment.arena, segment.layout, round);
  try {
    segment.arena.prepare_resize(arena_bytes, reduced_bytes + max_insert_bytes, segment.sizer());
  } catch (...) {
    forget_functions(segment.arena, segment.layout, round);
    throw;
  }
  const std::size_t old_round = segment.layout.round;
  const Word old_tree_bytes = FreeSlots::storage_bytes(array_slots(plan, old_round));
  const Word old_values_bytes = arrays_bytes(plan, old_round) - old_tree_bytes;
  apply_functions(segment.arena, segment.layout, round);
  segment.arena.resize(arena_bytes, segment.sizer());
  std::fill(segment.part.data() + arena_bytes, segment.part.last(old_values_bytes).data(), 0);
}

/// The insert that finds every array full. A reduction cannot be undone, so whatever the insert may
/// need is allocated before it.
ValueSlot open_array_and_add(Segment& segment, const Plan& plan, const HashedKey& key) {
  const std::size_t count = arrays_for(plan, segment.size + 1);
  std::vector<ValueArray> arrays(count);  // a round with no keys for this segment keeps no slots
  arrays.back() = segment.new_array(plan, count - 1);
  Spill node{{key.location, {}}};
  if (const std::size_t round = round_with(plan, count); round != segment.layout.round) {
    start_round(segment, plan, round);
  }

  const TinyPointer pointer{count - 1, 0};
  const Lookup<PortableKernels> lookup(segment, key.location);
  if (const auto cause = add_to_bucket(segment, lookup, key.location, pointer)) {
    node.begin()->second.value = Spilled{pointer, *cause}.word();
    segment.spill.merge(node);
  }
  std::move(segment.arrays.begin(), segment.arrays.end(), arrays.begin());
  segment.arrays = std::move(arrays);
  ++segment.size;
  return segment.arrays.back().claim(key.hash, pointer.offset);
}

template <class K>
KEYLESS_INLINE Insertion insert_in(Segment* segment, const Plan* plan, const HashedKey* key,
                                   bool slot_is_free) {
  const Lookup<K> lookup(*segment, key->location);
  if (const ValueSlot exact = lookup.exact_slot(*segment, *key)) return {Inserted::replaced, exact};
  if (!slot_is_free) return {Inserted::refused, {}};
  ValueArray& array = segment->arrays.back();
  if (array.full()) [[unlikely]] {
    return {Inserted::added, open_array_and_add(*segment, *plan, *key)};
  }

  const TinyPointer pointer{segment->arrays.size() - 1, array.probe(key->hash)};
  if (const auto cause = add_to_bucket(*segment, lookup, key->location, pointer)) [[unlikely]] {
    segment->spill.emplace(key->location, SpilledValue{Spilled{pointer, *cause}.word()});
  }
  ++segment->size;
  return {Inserted::added, array.claim(key->hash, pointer.offset)};
}

}  // namespace

ValueSlot find_slot(KernelSet kernels, const Segment& segment, const HashedKey& key) {
  return with_kernels(kernels,
                      [&]<class K>(K) { return K::template run<find_in<K>>(&segment, &key); });
}

Insertion insert_key(KernelSet kernels, Segment& segment, const Plan& plan, const HashedKey& key,
                     bool slot_is_free) {
  return with_kernels(kernels, [&]<class K>(K) {
    return K::template run<insert_in<K>>(&segment, &plan, &key, slot_is_free);
  });
}

}  // namespace keyless::detail::stable
