// The run-time switches of `./run mutate`, which switches.py writes into a copy of the sources.
//
// KEYLESS_FAULT is the number of the one switch that is on. KEYLESS_REACHED names a file with a
// byte for each switch, which is set when a process passes that switch.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>

namespace keyless_switches {

inline constexpr long count = 1 << 20;
inline long chosen = -1;
inline unsigned char* reached = nullptr;

/// It makes raw system calls, because some tests replace or count the C library's.
[[gnu::constructor(101)]] static void set_up() {
  if (const char* number = std::getenv("KEYLESS_FAULT")) chosen = std::atol(number);
  const char* path = std::getenv("KEYLESS_REACHED");
  if (path == nullptr || reached != nullptr) return;
  const long file = ::syscall(SYS_openat, AT_FDCWD, path, O_RDWR);
  const long start = ::syscall(SYS_mmap, 0L, count, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0L);
  if (start == -1) std::abort();
  ::syscall(SYS_close, file);
  reached = reinterpret_cast<unsigned char*>(start);
}

/// It may stand in a constexpr function, but does not compile if that is run at compile time, when
/// no switch could act.
constexpr bool is_on(long number) {
  if (number < 0) return false;
  if (reached != nullptr && reached[number] == 0) reached[number] = 1;
  return number == chosen;
}

}  // namespace keyless_switches
