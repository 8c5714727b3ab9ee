// Commits each kind of memory fault on the input heap, and fails unless ASan or the heap stops it.
#include "input_heap.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <array>

namespace keyless::differential {
namespace {

// NOLINTBEGIN(clang-analyzer-*): the faults are the test
/// Volatile, so that the compiler neither sees the faults nor removes them.
char* volatile block = nullptr;

void write_at(int index) {
  block = new char[5];
  block[index] = 1;
  delete[] block;
}

struct Case {
  const char* name;
  void (*check)(Input);
  bool is_fault = true;
};

constexpr std::array cases = {
    Case{"a write to the last byte", [](Input) { write_at(4); }, false},
    Case{"a write after a block", [](Input) { write_at(5); }},
    Case{"a write before a block", [](Input) { write_at(-1); }},
    Case{"a write after delete", [](Input) { write_at(0), block[0] = 1; }},
    Case{"a second delete", [](Input) { write_at(0), delete[] block; }},
    Case{"the wrong form of delete", [](Input) { block = new char[5], delete block; }},
    Case{"a leak", [](Input) { block = new char[5]; }}};
// NOLINTEND(clang-analyzer-*)

bool is_stopped(const Case& each) {
  const pid_t child = fork();
  if (child == 0) {
    close(STDERR_FILENO);
    check_on_input_heap([](Input) {}, {});  // the first input uses ASan's own heap
    check_on_input_heap(each.check, {});
    _exit(0);
  }
  int status = 0;
  return waitpid(child, &status, 0) != child || status != 0;
}

}  // namespace
}  // namespace keyless::differential

int main() {
  using keyless::differential::cases;
  for (const auto& each : cases) {
    if (is_stopped(each) == each.is_fault) continue;
    std::fprintf(stderr, "The input heap %s %s.\n", each.is_fault ? "misses" : "stops", each.name);
    return 1;
  }
}
