// The choice of kernels on CPUs that have only some of the features.
#if defined(__x86_64__)
#include <cstdlib>

#include "catalog.hpp"
#include "file/sandbox.hpp"
#include "maps/samples.hpp"

/// What the compiler's runtime has read from cpuid, and `__builtin_cpu_supports` and
/// `__builtin_cpu_is` look up. The fields and their numbers are an ABI that GCC and Clang share.
struct CpuModel {
  unsigned vendor;
  unsigned type;
  unsigned subtype;
  unsigned features;
};
extern volatile CpuModel cpu_model asm("__cpu_model");

namespace keyless::detail {
namespace {

constexpr std::array<unsigned, 4> needed_features{1U << 2, 1U << 10, 1U << 16, 1U << 17};
constexpr unsigned only_needed =
    1U << 2 | 1U << 10 | 1U << 16 | 1U << 17;  // POPCNT, AVX2, BMI, BMI2
enum CpuType : unsigned { core_i7 = 3, bulldozer = 5, zen_1_or_2 = 10, zen_3 = 15 };

/// Runs `check` in a process that believes it has this CPU, and this value of KEYLESS_KERNELS.
void on_cpu(CpuType type, unsigned features, const char* wish, const std::function<void()>& check) {
  const file_tests::Child child([&] {
    cpu_model.vendor = type == core_i7 ? 1 : 2;
    cpu_model.type = type;
    cpu_model.features = features;
    ASSERT_EQ(wish ? setenv("KEYLESS_KERNELS", wish, 1) : unsetenv("KEYLESS_KERNELS"), 0);
    check();
  });
  EXPECT_EQ(child.wait(), 0) << "type " << type << ", features " << std::hex << features;
}

TEST(Cpus, OneThatLacksAnyFeatureGetsThePortableKernelsWhateverIsAskedFor) {
  for (unsigned lacking = 1; lacking < 16; ++lacking) {
    unsigned features = ~0U;
    for (unsigned i = 0; i < 4; ++i) features &= ~(needed_features[i] * (lacking >> i & 1));
    on_cpu(core_i7, features, lacking % 2 == 0 ? nullptr : "bmi2-avx2", [] {
      ASSERT_TRUE(cpu_supports(KernelSet::portable));
      ASSERT_FALSE(cpu_supports(KernelSet::bmi2_avx2));
      for (const EngineKind engine : all_engines()) {
        const AnyMap map({engine}, {.capacity = 1, .value_bits = 1});
        EXPECT_EQ(map.stats().kernels, "portable");
        EXPECT_EQ(AnyMap::from_bytes(map.to_bytes()).stats().kernels, "portable");
      }
      const Plan plan = make_plan({EngineKind::dynamic, KeyKind::integer, 1, 1});
      EXPECT_THAT([&] { make_engine<Word>(plan, 1, KernelSet::bmi2_avx2); },
                  test::fails_with<ArgumentError>("this CPU cannot run"));
    });
  }
}

TEST(Cpus, TheFourFeaturesAreEnoughUnlessPdepIsSlowOrTheEnvironmentSaysOtherwise) {
  const auto gets = [](KernelSet kernels) {
    return [=] {
      EXPECT_TRUE(cpu_supports(KernelSet::bmi2_avx2));
      EXPECT_EQ(name_of(best_kernel_set()), name_of(kernels));
    };
  };
  for (const CpuType fast : {core_i7, zen_3}) {
    on_cpu(fast, only_needed, nullptr, gets(KernelSet::bmi2_avx2));
    on_cpu(fast, only_needed, "", gets(KernelSet::bmi2_avx2));
    on_cpu(fast, only_needed, "portable", gets(KernelSet::portable));
  }
  for (const CpuType slow : {bulldozer, zen_1_or_2}) {
    on_cpu(slow, only_needed, nullptr, gets(KernelSet::portable));
  }
}

}  // namespace
}  // namespace keyless::detail
#endif
