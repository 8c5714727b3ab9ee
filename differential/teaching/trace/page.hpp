// Makes the HTML page that `keyless-trace --html` writes.
#pragma once

#include <string>

#include "lesson.hpp"

namespace keyless::trace {

/// The files in page/, joined, with {{lesson}} where the data goes.
extern const char* const page_template;

/// The interactive page: one file that loads nothing. Its scripts draw the lesson that it carries,
/// and compute no part of the algorithm.
std::string page_of(const Lesson& lesson);

}  // namespace keyless::trace
