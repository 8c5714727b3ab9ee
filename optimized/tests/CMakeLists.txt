# Each folder of *_test.cpp files is one test program.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  keyless_add_test(${folder}_test SOURCES ${sources} LIBRARIES keyless_internal)
  target_include_directories(${folder}_test PRIVATE .)
  target_compile_definitions(${folder}_test PRIVATE
    KEYLESS_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
endforeach()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set_source_files_properties(layers/intel_syntax_test.cpp PROPERTIES COMPILE_OPTIONS -masm=intel)
endif()

# The tests that fill gigabytes, for ./run slow.
add_executable(slow_test EXCLUDE_FROM_ALL slow/gigabytes.cpp)
target_include_directories(slow_test PRIVATE .)
target_link_libraries(slow_test PRIVATE keyless_internal GTest::gmock GTest::gtest_main)

add_executable(write-golden EXCLUDE_FROM_ALL golden/write_golden.cpp)
target_include_directories(write-golden PRIVATE .)
target_link_libraries(write-golden PRIVATE keyless_internal)

separate_arguments(compiler_flags UNIX_COMMAND "${CMAKE_CXX_FLAGS}")
if(KEYLESS_WERROR)
  list(APPEND compiler_flags -Werror)
endif()
keyless_add_python_test(manual_test manual/manual_test.py
                        $<TARGET_FILE:keyless> ${CMAKE_CXX_COMPILER} ${compiler_flags})
if(KEYLESS_BUILD_CLI)
  keyless_add_python_test(command_golden_test golden/command_golden_test.py)
endif()
