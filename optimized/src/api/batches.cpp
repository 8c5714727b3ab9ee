#include "api/batches.hpp"

#include <algorithm>
#include <array>
#include <atomic>

#include "access.hpp"
#include "api/arguments.hpp"
#include "parallel.hpp"

namespace keyless::detail {
namespace {

/// A piece of this many keys stays in the cache between its conversion and its use.
constexpr std::size_t piece_keys = std::size_t{1} << 12;
/// Threads start anew for each piece of an insert, and for each share of a query.
constexpr std::size_t insert_piece_keys(unsigned threads) {
  return threads == 1 ? piece_keys : std::size_t{1} << 18;
}
constexpr std::size_t least_share_keys = std::size_t{1} << 13;

/// Calls `use(keys, first, scratch)` on each piece of the keys from `begin` to `end`.
template <class KeyView, class Use>
void for_each_piece(const KeyColumn& keys, std::size_t begin, std::size_t end, std::size_t piece,
                    Use use) {
  Scratch<KeyView> views;
  Scratch<std::uint64_t> words;
  for (std::size_t first = begin; first < end; first += piece) {
    use(keys.read(first, std::min(piece, end - first), views), first, words);
  }
}

/// The same on all keys, shared among threads.
template <class KeyView, class Use>
void for_each_query_piece(const KeyColumn& keys, unsigned threads, Use use) {
  check_threads(threads);
  const std::size_t count = keys.size();
  const auto shares =
      static_cast<std::uint32_t>(std::min<std::size_t>(threads, count / least_share_keys));
  if (shares <= 1) return for_each_piece<KeyView>(keys, 0, count, piece_keys, use);
  run_in_parallel(shares, shares, [&](std::uint32_t share, std::uint32_t) {
    const std::size_t end = share + 1 == shares ? count : count / shares * (share + 1);
    for_each_piece<KeyView>(keys, count / shares * share, end, piece_keys, use);
  });
}

bool is_foreign(std::uint64_t key, const KeyColumn& keys) {
  return (key & keys.foreign_bits()) != 0;
}
bool is_foreign(std::string_view, const KeyColumn&) { return false; }

std::span<std::byte> wide_values(const Column& column, const ValueCodec& codec, std::size_t first,
                                 std::size_t count) {
  return {static_cast<std::byte*>(const_cast<void*>(column.data)) + first * codec.value_bytes(),
          count * codec.value_bytes()};
}

std::uint8_t* from(std::span<std::uint8_t> found, std::size_t first) {
  return found.empty() ? nullptr : found.data() + first;
}

/// Reads the values of a piece of keys, and marks which are found. Returns how many are.
template <class KeyView>
std::size_t find_piece(const Reader<KeyView>& map, const ValueCodec& codec, const KeyColumn& all,
                       std::span<const KeyView> keys, const Column& out, std::size_t first,
                       std::uint8_t* found, Scratch<std::uint64_t>& scratch) {
  std::size_t count = 0;
  if (codec.is_wide()) {
    const std::span<std::byte> bytes = wide_values(out, codec, first, keys.size());
    map.find_bytes(keys, bytes, found);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      count += found[i] = found[i] != 0 && !is_foreign(keys[i], all) ? 1 : 0;
      if (found[i] == 0) std::memset(&bytes[i * codec.value_bytes()], 0, codec.value_bytes());
    }
    return count;
  }
  std::span<std::uint64_t> bits = codec.place_for(out, first, keys.size(), scratch);
  // The caller may want the answers in place of the keys, which are looked at again below.
  if (static_cast<const void*>(bits.data()) == keys.data()) bits = scratch.take(keys.size());
  if (keys.size() == 1) {
    const std::optional<std::uint64_t> value = map.find(keys[0]);
    bits[0] = value.value_or(0);
    count = found[0] = value ? 1 : 0;
  } else {
    count = map.find_batch(keys, bits, found);
  }
  if (all.foreign_bits() != 0 || codec.has_labels()) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (!is_foreign(keys[i], all) && codec.is_value(bits[i])) continue;
      count -= std::exchange(found[i], 0);
      bits[i] = 0;
    }
  }
  codec.decode(bits, out, first);
  return count;
}

template <class KeyView>
void insert_alone(Engine<KeyView>& map, const ValueCodec& codec, const KeyColumn& keys,
                  const Column& value) {
  Scratch<KeyView> view;
  Scratch<std::uint64_t> word;
  const KeyView key = keys.read(0, 1, view)[0];
  const bool has_room = codec.is_wide() ? map.insert_bytes(key, wide_values(value, codec, 0, 1))
                                        : map.insert(key, codec.encode(value, 1, 0, 1, word)[0]);
  if (!has_room) throw_full(map.plan());
}

}  // namespace

template <class KeyView>
void Batches<KeyView>::get(const Reader<KeyView>& map, const ValueCodec& codec, const Keys& given,
                           const Answers& answers, unsigned threads) {
  if (codec.is_wide()) {
    find(map, codec, given, answers, {}, threads);
    return;
  }
  const KeyColumn keys(given, map.plan().shape);
  const Column& out = Access::column(answers);
  codec.check_answers(out, keys.size());
  for_each_query_piece<KeyView>(keys, threads, [&](auto piece, std::size_t first, auto& scratch) {
    const std::span<std::uint64_t> bits = codec.place_for(out, first, piece.size(), scratch);
    if (piece.size() == 1) {
      bits[0] = map.get(piece[0]);
    } else {
      map.get_batch(piece, bits);
    }
    if (codec.has_labels()) {
      for (std::uint64_t& number : bits) number = codec.is_value(number) ? number : 0;
    }
    codec.decode(bits, out, first);
  });
}

template <class KeyView>
std::size_t Batches<KeyView>::find(const Reader<KeyView>& map, const ValueCodec& codec,
                                   const Keys& given, const Answers& answers, Found found,
                                   unsigned threads) {
  const KeyColumn keys(given, map.plan().shape);
  const Column& out = Access::column(answers);
  codec.check_answers(out, keys.size());
  check_found(keys.size(), found);
  std::size_t count = 0;
  for_each_query_piece<KeyView>(keys, threads, [&](auto piece, std::size_t first, auto& scratch) {
    std::array<std::uint8_t, piece_keys> own;
    std::uint8_t* const marks = found.empty() ? own.data() : from(found, first);
    const std::size_t in_piece = find_piece(map, codec, keys, piece, out, first, marks, scratch);
    if (threads == 1) {
      count += in_piece;
    } else {
      std::atomic_ref(count).fetch_add(in_piece, std::memory_order_relaxed);
    }
  });
  return count;
}

template <class KeyView>
KeyColumn Batches<KeyView>::check(const Plan& plan, const ValueCodec& codec, const Keys& given,
                                  const Values& values) {
  const KeyColumn keys(given, plan.shape);
  codec.check(Access::column(values), keys.size());
  keys.require_storable();
  return keys;
}

template <class KeyView>
void Batches<KeyView>::insert(Engine<KeyView>& map, const ValueCodec& codec, const Keys& given,
                              const Values& passed, unsigned threads, bool alone) {
  check_threads(threads);
  const KeyColumn keys(given, map.plan().shape);
  const Column& values = Access::column(passed);
  const bool single = alone && keys.size() == 1;
  codec.check_count(values, keys.size());
  if (!single) check_room(map.plan(), map.size(), keys.size());
  codec.check(values, keys.size());
  keys.require_storable();

  if (single) return insert_alone(map, codec, keys, values);
  if (!codec.is_wide()) {
    return feed(codec, keys, passed, threads,
                [&](auto piece, auto bits) { map.insert_batch(piece, bits, threads); });
  }
  for_each_piece<KeyView>(
      keys, 0, keys.size(), insert_piece_keys(threads), [&](auto piece, std::size_t first, auto&) {
        map.insert_batch_bytes(piece, wide_values(values, codec, first, piece.size()), threads);
      });
}

template <class KeyView>
void Batches<KeyView>::feed(
    const ValueCodec& codec, const KeyColumn& keys, const Values& values, unsigned threads,
    const std::function<void(std::span<const KeyView>, std::span<const std::uint64_t>)>& take) {
  for_each_piece<KeyView>(keys, 0, keys.size(), insert_piece_keys(threads),
                          [&](auto piece, std::size_t first, auto& scratch) {
                            take(piece, codec.encode(Access::column(values), keys.size(), first,
                                                     piece.size(), scratch));
                          });
}

template <class KeyView>
std::size_t Batches<KeyView>::update(Engine<KeyView>& map, const ValueCodec& codec,
                                     const Keys& given, const Values& passed, Found found) {
  const KeyColumn keys = check(map.plan(), codec, given, passed);
  const Column& values = Access::column(passed);
  check_found(keys.size(), found);
  Findings findings{from(found, 0)};
  for_each_piece<KeyView>(
      keys, 0, keys.size(), piece_keys, [&](auto piece, std::size_t first, auto& scratch) {
        if (codec.is_wide()) {
          const ValueBytes bytes = wide_values(values, codec, first, piece.size());
          findings.count += map.update_bytes(piece, bytes, from(found, first));
          return;
        }
        const auto bits = codec.encode(values, keys.size(), first, piece.size(), scratch);
        if (piece.size() == 1) return findings.note(first, map.update(piece[0], bits[0]));
        findings.count += map.update_batch(piece, bits, from(found, first));
      });
  return findings.count;
}

template <class KeyView>
std::size_t Batches<KeyView>::erase(Engine<KeyView>& map, const Keys& given, Found found) {
  const Shape& shape = map.plan().shape;
  if (!row_of(shape.engine).erases) throw_unsupported(shape.engine, "erase");
  const KeyColumn keys(given, shape);
  keys.require_storable();
  check_found(keys.size(), found);
  Findings findings{from(found, 0)};
  for_each_piece<KeyView>(keys, 0, keys.size(), piece_keys,
                          [&](auto piece, std::size_t first, auto&) {
                            if (piece.size() == 1) return findings.note(first, map.erase(piece[0]));
                            findings.count += map.erase_batch(piece, from(found, first));
                          });
  return findings.count;
}

template struct Batches<std::uint64_t>;
template struct Batches<std::string_view>;

}  // namespace keyless::detail
