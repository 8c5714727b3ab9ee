#include "segments/records.hpp"

namespace keyless::detail {

void require_sections(const Container& file, Word least_bytes) {
  const Plan& plan = file.header().plan;
  require(file.section_count() == plan.segments, "it does not have one section for each segment");
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    require(file.section_bytes(s) >= least_bytes, "a segment is too short for its buckets");
  }
}

void require_size(Word stated, Word counted) {
  require(stated == counted, "its size is not the sum of its segments' sizes");
}

}  // namespace keyless::detail
