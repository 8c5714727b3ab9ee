#include "meters.hpp"

#include <malloc.h>

#include <algorithm>
#include <fstream>
#include <stdexcept>
#include <string>

namespace keyless::bench {
namespace {

std::uint64_t heap_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

std::uint64_t status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stoull(line.substr(field.size())) * 1024;
  }
  throw std::runtime_error("/proc/self/status has no " + field);
}

std::uint64_t growth(std::uint64_t from, std::uint64_t to) { return std::max(from, to) - from; }

}  // namespace

double quantile(std::vector<float>& samples, double rank) {
  const auto place =
      samples.begin() + static_cast<std::ptrdiff_t>(rank * static_cast<double>(samples.size() - 1));
  std::nth_element(samples.begin(), place, samples.end());
  return *place;
}

void require_no_wrong_answers(std::uint64_t wrong) {
  if (wrong != 0) throw std::runtime_error(std::to_string(wrong) + " answers were wrong");
}

MemoryMeter::MemoryMeter() {
  // No table may inherit pages from the one before: large blocks always come from the kernel, and
  // free ones go back to it.
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
  malloc_trim(0);
  constexpr int reset_peak = 5;
  if (!(std::ofstream("/proc/self/clear_refs") << reset_peak << std::flush)) {
    throw std::runtime_error("cannot reset the peak of resident memory");
  }
  resident_at_start_ = status_bytes("VmRSS:") - status_bytes("RssFile:");
  heap_at_start_ = heap_in_use();
}

std::uint64_t MemoryMeter::heap_bytes() const { return growth(heap_at_start_, heap_in_use()); }

std::uint64_t MemoryMeter::peak_resident_bytes() const {
  return growth(resident_at_start_, status_bytes("VmHWM:") - status_bytes("RssFile:"));
}

}  // namespace keyless::bench
