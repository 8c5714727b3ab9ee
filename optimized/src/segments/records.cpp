#include "segments/records.hpp"

#include <string>

#include <keyless/errors.hpp>

namespace keyless::detail {

void throw_damaged(const char* fault) {
  throw FormatError(std::string("the map is damaged: ") + fault);
}

void require_sections(const Container& file, Word least_bytes) {
  const Plan& plan = file.header().plan;
  require(file.section_count() == plan.segments, "it does not have one section for each segment");
  for (std::uint32_t s = 0; s < plan.segments; ++s) {
    require(file.section_bytes(s) >= least_bytes, "a segment is too short for its buckets");
  }
}

}  // namespace keyless::detail
