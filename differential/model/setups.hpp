#pragma once

#include "model/choices.hpp"
#include "model/script.hpp"

namespace keyless::differential {

/// A set-up that about `keys` keys take through all its rounds. Some have the planner's plan. Most
/// have one that no planner would choose, with which few keys reach the limits of a bucket.
Setup draw_setup(Choices& choices, std::uint64_t keys);

/// Whether the plan passes `validate`.
bool is_valid(const detail::Plan& plan);

}  // namespace keyless::differential
