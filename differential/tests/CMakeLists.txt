find_package(rapidcheck REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

keyless_add_test(differential_test
  SOURCES checked_map_test.cpp fuzz_corpus_test.cpp locator_test.cpp model_test.cpp state_test.cpp
          threads_test.cpp tiny_universe_test.cpp
  LIBRARIES keyless_model rapidcheck)
set(vectors ${CMAKE_CURRENT_SOURCE_DIR}/locators/vectors.txt)
target_compile_definitions(differential_test PRIVATE KEYLESS_LOCATOR_VECTORS="${vectors}"
  KEYLESS_MODEL_CORPUS="${PROJECT_SOURCE_DIR}/fuzz/corpus/model")
keyless_add_python_test(locator_vectors locators/compute.py ${vectors})
# It replaces operator new and mmap, so it is a program of its own.
keyless_add_test(allocation_test
  SOURCES allocation_test.cpp failing_allocator.cpp file_allocation_test.cpp
          large_allocation_test.cpp
  LIBRARIES keyless_model)
target_include_directories(allocation_test PRIVATE ${PROJECT_SOURCE_DIR}/optimized/tests)
target_link_options(allocation_test PRIVATE LINKER:--wrap=mmap,--wrap=mremap,--wrap=munmap,--wrap=realloc)

add_test(NAME diff_command_test
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/diff_command_test.py)
set_tests_properties(diff_command_test PROPERTIES
  ENVIRONMENT KEYLESS_DIFF=$<TARGET_FILE:keyless-diff>)

# `./run mutate` is too slow for CI, which only sees to it that its faults stay up to date.
add_test(NAME faults_still_apply
         COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/../adequacy/mutate.py --list)
if(KEYLESS_PYTHON) # which has the C++ parser
  add_test(NAME mutation_test
           COMMAND ${KEYLESS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/../adequacy/mutation_test.py)
endif()
