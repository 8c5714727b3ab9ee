// What a key is hashed to, and what a family of universe-reducing functions must offer.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <map>
#include <vector>

namespace keyless::reference {

/// The first hash of a key. Algorithm 1 has a single bucket, and Algorithm 2 has many.
struct Hash {
  std::uint64_t bucket = 0;
  std::uint64_t bits = 0;  // each family says how it reads them
};

struct Fingerprint {
  std::uint64_t bucket = 0;  // no reduction changes it
  std::uint64_t cell = 0;    // in the bucket's universe of this round
  unsigned rank = 0;         // among the fingerprints in one cell; only truncation has several

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads a defaulted comparison
  friend auto operator<=>(const Fingerprint&, const Fingerprint&) = default;
};

/// A function h_j, written out on the fingerprints of H_{j-1}. It is perfect: no two share an
/// image.
using Reduction = std::map<Fingerprint, Fingerprint>;

/// The functions h_1, ..., h_j chosen so far.
template <class F>
concept ReducingFamily = requires(F functions, Hash hash, std::vector<Fingerprint> sorted) {
  { functions.fingerprint(hash) } -> std::same_as<Fingerprint>;  // h_j(...h_1(k))
  { functions.choose_next(sorted) } -> std::same_as<Reduction>;  // h_{j+1}, perfect on `sorted`
  { functions.universe() } -> std::same_as<double>;              // the cells of all buckets
  { functions.bits() } -> std::same_as<double>;                  // to store h_2, ..., h_j
};

}  // namespace keyless::reference
