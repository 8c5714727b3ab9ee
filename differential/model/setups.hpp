// The plans that scripts give their maps, and the manual's rules for changing a plan.
#pragma once

#include "model/choices.hpp"
#include "model/script.hpp"

namespace keyless::differential {

/// A set-up that about `keys` keys take through all its rounds. Some have the planner's plan. Most
/// have one that no planner would choose, with which few keys reach the limits of a bucket.
Setup draw_setup(Choices& choices, std::uint64_t keys);

/// A growing map for a script that fills and empties it. Its leads are so long that a merge can
/// take two of them too close for a trie.
Setup draw_tidal_setup(Choices& choices, std::uint64_t keys);

/// A plan that no planner would choose for a growing map of `size` keys to shrink to. There is none
/// for options that the library must refuse, nor for the seed 0 unless the leads are too short for
/// the planner.
std::optional<detail::Plan> draw_shrunk_plan(const detail::Plan& growing, std::uint64_t size,
                                             const ShrinkOptions& options, std::uint64_t seed);

/// Whether the manual allows these options for shrinking such a map.
bool may_shrink(const detail::Plan& growing, std::uint64_t size, const ShrinkOptions& options);

/// The highest capacity that the manual lets `reserve` give such a map.
std::uint64_t most_reserved(const detail::Plan& plan);

/// Whether the plan passes `validate`.
bool is_valid(const detail::Plan& plan);

}  // namespace keyless::differential
