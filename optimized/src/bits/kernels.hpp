// The two kernel sets. Hot code is a KEYLESS_INLINE template over a set `K`, entered through
// `K::run`, which compiles it for that set's instructions. Everything else is plain x86-64, so one
// binary runs on any CPU.
#pragma once

#include <bit>

#include "bits/kernel_set.hpp"
#include "bits/word.hpp"

namespace keyless::detail {

/// Arithmetic and lookup tables.
struct PortableKernels {
  static constexpr KernelSet set = KernelSet::portable;

  KEYLESS_INLINE static Word count(Word word) { return count_ones(word); }
  KEYLESS_INLINE static Word select(Word word, Word rank) { return select_one(word, rank); }
  KEYLESS_INLINE static Word extract(Word word, Word mask) { return extract_three(word, mask); }

  template <auto function, class... Arguments>
  __attribute__((noinline)) static auto run(Arguments... arguments) {
    return function(arguments...);
  }
};

#if defined(__x86_64__)

/// pdep and pext are in assembly because their intrinsics cannot pass through the generic
/// templates on their way into `run`.
struct Bmi2Kernels {
  static constexpr KernelSet set = KernelSet::bmi2_avx2;

  KEYLESS_INLINE static Word count(Word word) { return __builtin_popcountll(word); }

  KEYLESS_INLINE static Word select(Word word, Word rank) {
    Word bit = 0;
    asm("pdep %2, %1, %0" : "=r"(bit) : "r"(Word{1} << rank), "r"(word));
    return __builtin_ctzll(bit);
  }

  KEYLESS_INLINE static Word extract(Word word, Word mask) {
    Word bits = 0;
    asm("pext %2, %1, %0" : "=r"(bits) : "r"(word), "r"(mask));
    return bits;
  }

  template <auto function, class... Arguments>
  __attribute__((noinline, target("avx2,bmi,bmi2,popcnt"))) static auto run(
      Arguments... arguments) {
    return function(arguments...);
  }
};

#endif

/// Calls `visitor` with an object of the set's type.
template <class Visitor>
auto with_kernels([[maybe_unused]] KernelSet kernels, Visitor visitor) {
#if defined(__x86_64__)
  if (kernels == KernelSet::bmi2_avx2) return visitor(Bmi2Kernels{});
#endif
  return visitor(PortableKernels{});
}

/// The position of the lowest one; word != 0.
KEYLESS_INLINE Word lowest_one(Word word) { return __builtin_ctzll(word); }

KEYLESS_INLINE void prefetch(const void* address) { __builtin_prefetch(address); }

}  // namespace keyless::detail
