#include "reference/tape_search.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace keyless::reference {
namespace {

// The SplitMix64 generator's output for one state.
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

double gamma_code_bits(std::uint64_t number) {
  return 2 * static_cast<double>(std::bit_width(number + 1)) - 1;
}

}  // namespace

Tape seeded_tape(std::uint64_t seed, std::uint64_t length) {
  return {
      [seed](std::size_t round, std::uint64_t index, std::uint64_t cell, std::uint64_t universe) {
        return scramble(scramble(scramble(scramble(seed) + round) + index) + cell) % universe;
      },
      [length](std::size_t, std::uint64_t) { return length; }};
}

std::vector<std::uint64_t> universes_of(const Schedule& schedule, std::uint64_t slots) {
  std::vector<std::uint64_t> universes;
  for (const Round& round : schedule) {
    if (round.fingerprint_bits > static_cast<unsigned>(std::countl_zero(slots | 1))) {
      throw std::invalid_argument("a universe must be smaller than 2^64");
    }
    universes.push_back(slots << round.fingerprint_bits);
  }
  return universes;
}

TapeSearch::TapeSearch(std::vector<std::uint64_t> universes, Tape tape, std::uint64_t buckets)
    : universes_(std::move(universes)), tape_(std::move(tape)), buckets_(buckets) {
  if (universes_.empty() || std::count(universes_.begin(), universes_.end(), 0) > 0) {
    throw std::invalid_argument("every round needs a universe that is not empty");
  }
}

Fingerprint TapeSearch::fingerprint(Hash hash) const {
  if (hash.bits >= universes_[0]) throw std::out_of_range("h_1(k) is outside the first universe");
  Fingerprint result{hash.bucket, hash.bits};
  for (std::size_t round = 1; round <= indices_.size(); ++round) result = apply(round, result);
  return result;
}

Reduction TapeSearch::choose_next(const std::vector<Fingerprint>& sorted) {
  const std::size_t round = indices_.size() + 1;
  if (round == universes_.size()) throw std::logic_error("the next round has no universe");
  std::map<std::uint64_t, std::vector<Fingerprint>> buckets;
  for (const Fingerprint& stored : sorted) buckets[stored.bucket].push_back(stored);

  std::map<std::uint64_t, std::optional<std::uint64_t>> indices;
  for (const auto& [bucket, fingerprints] : buckets) indices[bucket] = search(round, fingerprints);
  indices_.push_back(std::move(indices));

  Reduction h;
  for (const Fingerprint& stored : sorted) h[stored] = apply(round, stored);
  return h;
}

std::optional<std::uint64_t> TapeSearch::search(std::size_t round,
                                                std::span<const Fingerprint> bucket) const {
  const std::uint64_t length = tape_.length(round, bucket.front().bucket);
  for (std::uint64_t candidate = 0; candidate < length; ++candidate) {
    if (!clash(round, candidate, bucket)) return candidate;
  }
  return std::nullopt;
}

std::optional<std::pair<Fingerprint, Fingerprint>> TapeSearch::clash(
    std::size_t round, std::uint64_t index, std::span<const Fingerprint> fingerprints) const {
  std::map<std::uint64_t, Fingerprint> source_of;
  for (const Fingerprint& source : fingerprints) {
    const std::uint64_t image = tape_.function(round, index, source.cell, universes_.at(round));
    const auto [earlier, is_new] = source_of.emplace(image, source);
    if (!is_new) return std::pair(earlier->second, source);
  }
  return std::nullopt;
}

std::optional<std::uint64_t> TapeSearch::index(std::size_t round, std::uint64_t bucket) const {
  const auto& indices = indices_.at(round - 1);
  const auto searched = indices.find(bucket);
  return searched == indices.end() ? 0 : searched->second;
}

Fingerprint TapeSearch::apply(std::size_t round, Fingerprint fingerprint) const {
  if (const auto chosen = index(round, fingerprint.bucket)) {
    fingerprint.cell = tape_.function(round, *chosen, fingerprint.cell, universes_[round]);
  }
  return fingerprint;
}

double TapeSearch::universe() const {
  std::map<std::uint64_t, std::uint64_t> kept;  // the universes of buckets whose search has failed
  for (std::size_t round = 1; round <= indices_.size(); ++round) {
    std::erase_if(kept, [&](const auto& entry) { return index(round, entry.first).has_value(); });
    for (const auto& [bucket, chosen] : indices_[round - 1]) {
      if (!chosen) kept.emplace(bucket, universes_[round - 1]);
    }
  }
  const auto current = static_cast<double>(universes_[indices_.size()]);
  double cells = current * static_cast<double>(buckets_);
  for (const auto& entry : kept) cells += static_cast<double>(entry.second) - current;
  return cells;
}

double TapeSearch::bits() const {
  double total = 0;
  for (std::size_t round = 1; round <= indices_.size(); ++round) {
    const auto& searched = indices_[round - 1];
    total += static_cast<double>(buckets_) - static_cast<double>(searched.size());  // index 0
    for (const auto& [bucket, chosen] : searched) {
      total += gamma_code_bits(chosen ? *chosen : tape_.length(round, bucket));
    }
  }
  return total;
}

}  // namespace keyless::reference
