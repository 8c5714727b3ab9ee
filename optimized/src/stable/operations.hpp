// The query and the insert of Algorithm 2, on one segment. Both give the slot of the key's value,
// which the caller reads or writes.
#pragma once

#include "segments/insertion.hpp"
#include "stable/segment.hpp"

namespace keyless::detail::stable {

struct HashedKey {
  Location location;
  Word hash;  // h_val(k)
};

/// Nowhere means that the key is certainly absent.
ValueSlot find_slot(KernelSet kernels, const Segment& segment, const HashedKey& key);

struct Insertion {
  Inserted result;
  ValueSlot slot;
};

/// If it throws `std::bad_alloc`, the segment holds what it held.
Insertion insert_key(KernelSet kernels, Segment& segment, const Plan& plan, const HashedKey& key,
                     bool slot_is_free);

}  // namespace keyless::detail::stable
