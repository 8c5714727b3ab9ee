# The `fuzz` preset instruments all code, and adds the sanitizers.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  message(FATAL_ERROR "KEYLESS_BUILD_FUZZERS needs clang, for libFuzzer")
endif()

set(targets kernels loader model planner table)
foreach(name IN LISTS targets)
  add_executable(fuzz-${name} ${name}.cpp)
  target_link_libraries(fuzz-${name} PRIVATE keyless_model)
  target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
endforeach()
target_include_directories(fuzz-loader PRIVATE ../optimized/tests)
target_link_libraries(fuzz-table PRIVATE keyless_table)

# Only the code under test guides the fuzzers. Checking the models too would halve their speed.
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  target_compile_options(keyless_model PRIVATE -fno-sanitize=all)
  target_compile_options(keyless_reference PRIVATE -fno-sanitize=all)
endif()

list(TRANSFORM targets PREPEND fuzz-)
add_custom_target(fuzzers DEPENDS ${targets})
