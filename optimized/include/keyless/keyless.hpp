// Maps that do not store their keys. This header includes the whole library.
#pragma once

#if __cplusplus < 202002L
#error "keyless needs C++20: compile with -std=c++20"
#else

#include <keyless/any_map.hpp>
#include <keyless/checked_map.hpp>
#include <keyless/dynamic_map.hpp>
#include <keyless/errors.hpp>
#include <keyless/file_lock.hpp>
#include <keyless/growing_map.hpp>
#include <keyless/incremental_map.hpp>
#include <keyless/map_view.hpp>
#include <keyless/options.hpp>
#include <keyless/parts.hpp>
#include <keyless/stable_map.hpp>
#include <keyless/stats.hpp>

#endif
