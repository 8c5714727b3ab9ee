// The invariants of a StableMap's segments, which a file must pass before it is used.
#pragma once

#include "stable/probe_hash.hpp"
#include "stable/segment.hpp"

namespace keyless::detail::stable {

/// Throws `FormatError`, naming the fault, unless every operation on the segment is safe. Its
/// buckets may hold anything, if each is as long as its header says.
void check_segment(const Segment& segment, const Plan& plan);

/// For a writable segment that has passed `check_segment`: each key of the collision set has a
/// taken slot to itself. Inserting such a key again writes there, and no later insert may undo it.
/// The other keys are not stored, so nothing can check where their tiny pointers lead.
void check_collision_slots(const Segment& segment, const ProbeHash& probe);

}  // namespace keyless::detail::stable
