#include "reference/truncation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "reference/space.hpp"

namespace keyless::reference {
namespace {

Fingerprint first_in_cell(const Fingerprint& fingerprint) {
  return {fingerprint.bucket, fingerprint.cell, 0};
}

// The earliest split divides the candidates in two, and the hash's bit there picks a side.
unsigned rank_among(const std::vector<unsigned>& splits, std::uint64_t hash) {
  auto first = splits.begin();
  auto last = splits.end();
  while (first != last) {
    const auto earliest = std::min_element(first, last);
    if ((hash >> (63 - *earliest)) & 1) {
      first = earliest + 1;
    } else {
      last = earliest;
    }
  }
  return static_cast<unsigned>(first - splits.begin());
}

}  // namespace

Truncation::Truncation(const Schedule& schedule, unsigned slot_bits, std::uint64_t buckets)
    : buckets_(buckets) {
  validate(schedule);
  if (std::uint64_t{slot_bits} + schedule[0].fingerprint_bits > 63) {
    throw std::invalid_argument("a fingerprint must be shorter than 64 bits");
  }
  for (const Round& round : schedule) cell_bits_.push_back(slot_bits + round.fingerprint_bits);
}

Fingerprint Truncation::fingerprint(Hash hash) const {
  Fingerprint result{hash.bucket, cell_bits() == 0 ? 0 : hash.bits >> (64 - cell_bits())};
  const auto shared = splits_.find(result);
  if (shared != splits_.end()) result.rank = rank_among(shared->second, hash.bits);
  return result;
}

Reduction Truncation::choose_next(const std::vector<Fingerprint>& sorted) {
  if (round_ + 1 == cell_bits_.size()) throw std::logic_error("the next round has no universe");
  const unsigned dropped = cell_bits() - cell_bits_[round_ + 1];
  Reduction h;
  std::map<Fingerprint, std::vector<unsigned>> splits;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    Fingerprint image{sorted[i].bucket, sorted[i].cell >> dropped};
    if (i > 0 && first_in_cell(h.at(sorted[i - 1])) == image) {
      std::vector<unsigned>& of_cell = splits[image];
      of_cell.push_back(split(sorted[i - 1], sorted[i]));
      image.rank = static_cast<unsigned>(of_cell.size());
    }
    h[sorted[i]] = image;
  }
  splits_ = std::move(splits);
  reduced_ = sorted.size();
  ++round_;
  return h;
}

unsigned Truncation::split(const Fingerprint& before, const Fingerprint& after) const {
  if (before.cell == after.cell) return splits_.at(first_in_cell(before)).at(before.rank);
  return cell_bits() - static_cast<unsigned>(std::bit_width(before.cell ^ after.cell));
}

double Truncation::universe() const {
  return std::ldexp(static_cast<double>(buckets_), static_cast<int>(cell_bits()));
}

double Truncation::bits() const {
  std::uint64_t count = 0;
  double unary = 0;
  for (const auto& entry : splits_) {
    count += entry.second.size();
    for (const unsigned position : entry.second) unary += position - cell_bits() + 1;
  }
  return unary + log_binomial(static_cast<double>(reduced_), count);
}

}  // namespace keyless::reference
