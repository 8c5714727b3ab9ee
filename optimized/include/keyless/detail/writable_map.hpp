// Programs written for version 0.1.0 may include this path.
#pragma once

#include <keyless/writable_map.hpp>
