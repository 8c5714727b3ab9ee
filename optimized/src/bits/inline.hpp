#pragma once

// Marks code on a hot path. It must be inlined to be compiled for its caller's kernel set, and g++
// deletes calls to a function that only prefetches unless it is.
#define KEYLESS_INLINE inline __attribute__((always_inline))
