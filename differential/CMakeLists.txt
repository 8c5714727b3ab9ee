# The operation model, which the tests, keyless-diff and the fuzzers share.
file(GLOB model_sources CONFIGURE_DEPENDS model/*.cpp)
add_library(keyless_model STATIC ${model_sources})
target_include_directories(keyless_model PUBLIC .)
target_link_libraries(keyless_model PUBLIC keyless_internal keyless_reference)
# Its files share most of their headers. clang-tidy needs them apart.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set_target_properties(keyless_model PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

if(KEYLESS_BUILD_TOOLS)
  add_executable(keyless-diff diff/isolation.cpp diff/main.cpp)
  target_link_libraries(keyless-diff PRIVATE keyless_model)
  install(TARGETS keyless-diff)

  add_subdirectory(lower_bounds)
  add_subdirectory(trace)
  if(KEYLESS_BUILD_TESTS)
    add_subdirectory(tests)
  endif()
endif()
