// Cuts a failing script down to the few operations that make it fail.
#pragma once

#include <chrono>
#include <functional>

#include "model/script.hpp"

namespace keyless::differential {

using Deadline = std::chrono::steady_clock::time_point;

/// A simpler script for which `fails` still holds, as it must for `script`. Unless the deadline
/// passes, no single operation or key of a batch can be left out of the result.
Script shrink(Script script, const std::function<bool(const Script&)>& fails,
              Deadline deadline = Deadline::max());

}  // namespace keyless::differential
