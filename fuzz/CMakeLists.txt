# CXXFLAGS instruments the code, and LIB_FUZZING_ENGINE supplies `main`. The `fuzz` preset gives the
# flags for libFuzzer, ASan and UBSan.
separate_arguments(engine UNIX_COMMAND "$ENV{LIB_FUZZING_ENGINE}")
if(NOT engine)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "KEYLESS_BUILD_FUZZERS needs clang for libFuzzer, or LIB_FUZZING_ENGINE")
  endif()
  set(engine -fsanitize=fuzzer)
endif()

set(targets kernels loader model planner table)
foreach(name IN LISTS targets)
  add_executable(fuzz-${name} ${name}.cpp)
  target_link_libraries(fuzz-${name} PRIVATE ${engine} keyless_model)
endforeach()
target_include_directories(fuzz-loader PRIVATE ../optimized/tests)
target_link_libraries(fuzz-table PRIVATE keyless_table)

# Only the code under test guides the fuzzers. Checking the models too would halve their speed, but
# MSan and libc++'s container checks give false reports unless they see all code.
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  set(unchecked all)
  if(CMAKE_CXX_FLAGS MATCHES "memory|libc\\+\\+")
    set(unchecked fuzzer-no-link)
  endif()
  target_compile_options(keyless_model PRIVATE -fno-sanitize=${unchecked})
  target_compile_options(keyless_reference PRIVATE -fno-sanitize=${unchecked})
  # The library compares hashes, which no fuzzer can steer, and tracing that takes a third of the time.
  # It has no recursion either, so the depth of the stack says nothing.
  target_compile_options(keyless PRIVATE -fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth)
  target_compile_options(keyless PRIVATE
    -fsanitize-ignorelist=${CMAKE_CURRENT_SOURCE_DIR}/ubsan_ignorelist.txt)
endif()

# See input_heap.hpp. Without ASan the object is not linked, but is still there for clang-tidy.
add_library(keyless_input_heap OBJECT input_heap.cpp)
target_link_libraries(keyless_input_heap PRIVATE keyless_model)
target_compile_options(keyless_input_heap PRIVATE -fno-sanitize=all -fno-omit-frame-pointer)
add_executable(input_heap_test EXCLUDE_FROM_ALL input_heap_test.cpp)
target_link_libraries(input_heap_test PRIVATE keyless_input_heap keyless_model)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=[^ ]*address")
  target_link_libraries(fuzz-model PRIVATE keyless_input_heap)
  target_compile_definitions(fuzz-model PRIVATE KEYLESS_INPUT_HEAP)
endif()

list(TRANSFORM targets PREPEND fuzz-)
add_custom_target(fuzzers DEPENDS ${targets})
