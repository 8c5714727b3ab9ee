// The differential model. The input decides the set-up and each stretch of operations.
#include <sstream>

#include "input_heap.hpp"
#include "model/generator.hpp"
#include "model/runner.hpp"
#include "target.hpp"

namespace keyless::differential {
namespace {

/// Inputs a second mean little without this, so campaign.py reports it too.
struct OperationCount {
  std::size_t count = 0;
  ~OperationCount() { std::fprintf(stderr, "stat::operations: %zu\n", count); }
} operations;

void check_model(Input input) {
  const Script script = fuzzed_script(input);
  operations.count += script.operations.size();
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
  using namespace keyless::differential;
#ifdef KEYLESS_INPUT_HEAP
  return fuzz_with([](Input input) { check_on_input_heap(check_model, input); }, data, size);
#else
  return fuzz_with(check_model, data, size);
#endif
}
