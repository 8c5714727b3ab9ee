// Chooses, at run time, which implementation of the word operations this CPU gets.
#pragma once

#include <string_view>

namespace keyless::detail {

/// Two implementations of the word operations. They give the same results and the same bytes.
enum class KernelSet { portable, bmi2_avx2 };

std::string_view name_of(KernelSet kernels);
bool cpu_supports(KernelSet kernels);

/// The fastest set on this CPU, or the portable one if the environment has
/// KEYLESS_KERNELS=portable.
KernelSet best_kernel_set();

}  // namespace keyless::detail
