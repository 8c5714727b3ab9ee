// Blocks lie end to end, each after a header. Nothing is reused before the input ends, and all but
// the bytes of live blocks are poisoned. This file is compiled without sanitizers.
#include "input_heap.hpp"

#include <sanitizer/asan_interface.h>

#include <algorithm>
#include <array>
#include <functional>
#include <new>
#include <utility>

namespace keyless::differential {
namespace {

enum class Use { deleted, object, array };

/// It is also the guard between two blocks.
struct alignas(32) Header {
  std::size_t bytes;
  Use use;

  /// With the block.
  [[nodiscard]] std::size_t length() const { return 1 + (bytes + sizeof *this - 1) / sizeof *this; }
};

/// ASan gives larger blocks wider guards, so those go to its heap, as all do once this one is full.
constexpr std::size_t most_block_bytes = 1024;

std::array<Header, (4 << 20) / sizeof(Header)> heap;
std::size_t used = 0;
thread_local bool is_in_use = false;  // threads that an input starts use ASan's heap

[[noreturn]] void fail(const char* fault) {
  std::fprintf(stderr, "FINDING: %s\n", fault);
  std::abort();
}

void* allocate(std::size_t bytes, Use use) noexcept {
  const Header header{bytes, use};
  if (!is_in_use || bytes > most_block_bytes || used + header.length() >= heap.size()) {
    return std::malloc(bytes);
  }
  heap[used] = header;
  Header* const block = &heap[used + 1];
  used += header.length();
  __asan_unpoison_memory_region(block, bytes);
  std::fill_n(reinterpret_cast<std::uint8_t*>(block), bytes, 0xbe);  // as ASan fills its own
  return block;
}

void* allocate_or_throw(std::size_t bytes, Use use) {
  void* const block = allocate(bytes, use);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

void release(void* block, Use use) noexcept {
  if (std::less<void*>()(block, heap.data()) ||
      !std::less<void*>()(block, heap.data() + heap.size())) {
    return std::free(block);
  }
  Header& header = static_cast<Header*>(block)[-1];
  if (std::exchange(header.use, Use::deleted) != use) fail("a second delete, or the wrong form");
  __asan_poison_memory_region(block, header.bytes);
}

}  // namespace

void check_on_input_heap(void (*check)(Input), Input input) {
  static bool is_first = true;
  if (std::exchange(is_first, false)) {
    __asan_poison_memory_region(heap.data(), sizeof heap);
    return check(input);
  }
  is_in_use = true;
  check(input);
  is_in_use = false;
  for (std::size_t at = 0; at < used; at += heap[at].length()) {
    if (heap[at].use != Use::deleted) fail("the input leaks memory");
  }
  used = 0;
}

}  // namespace keyless::differential

using keyless::differential::allocate;
using keyless::differential::allocate_or_throw;
using keyless::differential::release;
using keyless::differential::Use;

void* operator new(std::size_t bytes) { return allocate_or_throw(bytes, Use::object); }
void* operator new[](std::size_t bytes) { return allocate_or_throw(bytes, Use::array); }
void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  return allocate(bytes, Use::object);
}
void* operator new[](std::size_t bytes, const std::nothrow_t&) noexcept {
  return allocate(bytes, Use::array);
}
void operator delete(void* block) noexcept { release(block, Use::object); }
void operator delete[](void* block) noexcept { release(block, Use::array); }
void operator delete(void* block, std::size_t) noexcept { release(block, Use::object); }
void operator delete[](void* block, std::size_t) noexcept { release(block, Use::array); }
void operator delete(void* block, const std::nothrow_t&) noexcept { release(block, Use::object); }
void operator delete[](void* block, const std::nothrow_t&) noexcept { release(block, Use::array); }
