// The universe reduction of Algorithm 2. It rewrites K_b, P_b and I_b in place, and is given no
// value array. It has two steps, so that whatever may fail can come between them.
#pragma once

#include "stable/bucket_format.hpp"

namespace keyless::detail::stable {

/// Finds each bucket's functions from the layout's round up to `round`, and notes their indices,
/// which nothing reads yet. Returns the bytes that the buckets will then take.
Word choose_functions(const Arena& arena, const Layout& layout, std::size_t round);

/// Undoes `choose_functions`.
void forget_functions(const Arena& arena, const Layout& layout, std::size_t round);

/// Applies the chosen functions, sorts each bucket again, and moves the layout to `round`.
void apply_functions(const Arena& arena, Layout& layout, std::size_t round);

}  // namespace keyless::detail::stable
