// Space as the paper counts it: ideal encodings, in bits.
#pragma once

#include <cstdint>

namespace keyless::reference {

struct Widths {
  unsigned value_bits = 64;  // v
  unsigned key_bits = 64;    // log u: what the collision set spends on a key
};

struct Space {
  double values = 0;        // v bits for each key, in H_j or in C
  double fingerprints = 0;  // log of (universe choose cells taken)
  double functions = 0;     // h_2, ..., h_j
  double collisions = 0;    // the keys in C

  [[nodiscard]] double total() const { return values + fingerprints + functions + collisions; }
};

/// log2 of (`universe` choose `count`), for `count` <= `universe`.
double log_binomial(double universe, std::uint64_t count);

}  // namespace keyless::reference
