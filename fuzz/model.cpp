// The differential model. The input decides the set-up and each stretch of operations.
#include <sstream>

#include "model/generator.hpp"
#include "model/runner.hpp"
#include "target.hpp"

namespace keyless::differential {
namespace {

void check_model(Input input) {
  constexpr std::uint64_t most_keys = 255;  // enough to fill a bucket
  Choices choices(input);
  const Script script = draw_script(choices, most_keys);
  if (std::getenv("KEYLESS_PRINT_SCRIPT") != nullptr) {
    std::ostringstream text;
    text << script;
    std::fputs(text.str().c_str(), stdout);
    std::fflush(stdout);
  }
  Reach reach;
  run(script, reach);
}

}  // namespace
}  // namespace keyless::differential

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return keyless::differential::fuzz_with(keyless::differential::check_model, data, size);
}
