// The `model` fuzzer's committed corpus. An input means whatever the generator makes of its bytes,
// so a change to the generator can leave the corpus without its large maps.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "model/generator.hpp"
#include "model/runner.hpp"

namespace keyless::differential {
namespace {

TEST(FuzzCorpus, TakesEachEngineToThousandsOfKeysInManySegments) {
  std::set<EngineKind> engines;
  for (const auto& entry : std::filesystem::directory_iterator(KEYLESS_MODEL_CORPUS)) {
    std::ifstream file(entry.path(), std::ios::binary);
    const std::vector<std::uint8_t> input(std::istreambuf_iterator<char>(file), {});
    const Script script = fuzzed_script(input);
    Reach reach;
    Runner runner(script.setup, reach);
    for (const Operation& operation : script.operations) {
      runner.apply(operation);
      if (runner.map().size() < 2000) continue;
      const detail::Plan plan = runner.map().plan();
      if (plan.segments < 32) continue;
      engines.insert(plan.shape.engine);
      break;
    }
  }
  EXPECT_THAT(engines,
              testing::UnorderedElementsAreArray(all_engines().begin(), all_engines().end()));
}

}  // namespace
}  // namespace keyless::differential
