add_subdirectory(lower_bounds)
add_subdirectory(trace)
