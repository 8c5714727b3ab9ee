#include "heap_meter.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace {

// Z3 may run timer threads, so each thread counts its own.
thread_local std::int64_t metered_bytes = 0;
thread_local std::int64_t metered_peak = 0;

/// Before each block: its size, padded to the largest alignment in use.
constexpr std::size_t meter_header = 64;

void* metered_allocate(std::size_t size) {
  void* block = nullptr;
  if (posix_memalign(&block, meter_header, meter_header + size) != 0) throw std::bad_alloc();
  std::memcpy(block, &size, sizeof size);
  metered_bytes += static_cast<std::int64_t>(size);
  metered_peak = std::max(metered_peak, metered_bytes);
  return static_cast<char*>(block) + meter_header;
}

void metered_free(void* address) {
  if (address == nullptr) return;
  void* const block = static_cast<char*>(address) - meter_header;
  std::size_t size = 0;
  std::memcpy(&size, block, sizeof size);
  metered_bytes -= static_cast<std::int64_t>(size);
  std::free(block);
}

}  // namespace

// The standard library's array and nothrow forms call these.
void* operator new(std::size_t size) { return metered_allocate(size); }
void* operator new(std::size_t size, std::align_val_t) { return metered_allocate(size); }
void operator delete(void* address) noexcept { metered_free(address); }
void operator delete(void* address, std::size_t) noexcept { metered_free(address); }
void operator delete(void* address, std::align_val_t) noexcept { metered_free(address); }
void operator delete(void* address, std::size_t, std::align_val_t) noexcept {
  metered_free(address);
}

namespace keyless::proofs {

std::int64_t heap_bytes() { return metered_bytes; }
std::int64_t take_heap_peak() { return std::exchange(metered_peak, metered_bytes); }

}  // namespace keyless::proofs
