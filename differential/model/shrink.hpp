#pragma once

#include <functional>

#include "model/script.hpp"

namespace keyless::differential {

/// A simpler script for which `fails` still holds, as it must for `script`. Unless `fails` starts
/// to refuse everything, which is how a caller sets a time limit, no single operation or key of a
/// batch can be left out of the result.
Script shrink(Script script, const std::function<bool(const Script&)>& fails);

}  // namespace keyless::differential
