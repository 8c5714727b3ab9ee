#include "bits/kernel_set.hpp"

#include <cstdlib>

namespace keyless::detail {
namespace {

/// AMD's CPUs before Zen 3 run pdep and pext in microcode, slower than the tables.
bool bmi2_is_slow() {
#if defined(__x86_64__)
  return __builtin_cpu_is("amdfam15h") || __builtin_cpu_is("amdfam17h");
#else
  return false;
#endif
}

}  // namespace

std::string_view name_of(KernelSet kernels) {
  return kernels == KernelSet::portable ? "portable" : "bmi2-avx2";
}

bool cpu_supports(KernelSet kernels) {
  if (kernels == KernelSet::portable) return true;
#if defined(__x86_64__)
  __builtin_cpu_init();  // a map may be built before main starts
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
         __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
#else
  return false;
#endif
}

KernelSet best_kernel_set() {
  const char* wish = std::getenv("KEYLESS_KERNELS");
  if (wish != nullptr && wish == name_of(KernelSet::portable)) return KernelSet::portable;
  return cpu_supports(KernelSet::bmi2_avx2) && !bmi2_is_slow() ? KernelSet::bmi2_avx2
                                                               : KernelSet::portable;
}

}  // namespace keyless::detail
