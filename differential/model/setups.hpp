#pragma once

#include "model/choices.hpp"
#include "model/script.hpp"

namespace keyless::differential {

/// A set-up that about `keys` keys take through all its rounds. Some have the planner's plan. Most
/// have one that no planner would choose, with which few keys reach the limits of a bucket.
Setup draw_setup(Choices& choices, std::uint64_t keys);

/// `count` rounds that share `keys` >= `count` keys, with t falling from at most `most_bits` to at
/// least `least_bits`. Fewer, if there are not that many values of t.
std::vector<detail::Round> draw_rounds(Choices& choices, std::uint64_t keys, std::uint64_t count,
                                       unsigned least_bits, unsigned most_bits);

}  // namespace keyless::differential
