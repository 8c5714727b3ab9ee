// The shapes whose plans a full run proves.
#pragma once

#include <string>
#include <vector>

#include "plan/plan.hpp"

namespace keyless::proofs {

/// Capacities from 1 to 2^40, each with every value width from 1 to 64, and some wider ones for
/// StableMap. Key types, key widths and check bits take turns, so that each pair of them meets
/// every capacity.
std::vector<detail::Shape> swept_shapes(EngineKind engine);

/// Growing maps: several ceilings, value widths and check bits.
std::vector<detail::Shape> swept_growing_shapes();

/// The plans that maps of the default ceiling shrink to, at many sizes and with several headrooms.
std::vector<detail::Plan> swept_shrunk_plans();

/// Those, and a sample of the plans of IncrementalMap and DynamicMap for up to 10^9 keys, after
/// `reserve` has added a tenth to their capacities.
std::vector<detail::Plan> swept_reserved_plans();

/// Such as "n1000-v32-int64-c0".
std::string label_of(const detail::Shape& shape);
/// The same, with what `shrink` and `reserve` have added.
std::string label_of(const detail::Plan& plan);

}  // namespace keyless::proofs
