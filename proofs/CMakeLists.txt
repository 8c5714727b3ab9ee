find_package(nlohmann_json REQUIRED)
# Debian's Z3 has no CMake package.
find_path(KEYLESS_Z3_INCLUDE_DIR z3++.h REQUIRED)
find_library(KEYLESS_Z3_LIBRARY z3 REQUIRED)

file(GLOB proof_sources CONFIGURE_DEPENDS core/*.cpp paper/*.cpp kernels/*.cpp budget/*.cpp)
add_library(keyless_proofs STATIC
  ${proof_sources} cli/obligations.cpp cli/program.cpp cli/prover.cpp cli/schedule_file.cpp)
target_include_directories(keyless_proofs PUBLIC .)
target_include_directories(keyless_proofs SYSTEM PUBLIC ${KEYLESS_Z3_INCLUDE_DIR})
target_link_libraries(keyless_proofs
  PUBLIC keyless_internal ${KEYLESS_Z3_LIBRARY}
  PRIVATE keyless_junit keyless_table keyless_help nlohmann_json::nlohmann_json)
target_compile_definitions(keyless_proofs PRIVATE KEYLESS_PROVE_VERSION="${PROJECT_VERSION}")
# The time goes to Z3, so optimising this code would only slow the build.
target_compile_options(keyless_proofs PRIVATE -O0)
set_source_files_properties(cli/program.cpp cli/schedule_file.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(keyless-prove cli/main.cpp)
target_link_libraries(keyless-prove PRIVATE keyless_proofs)
install(TARGETS keyless-prove)

if(KEYLESS_BUILD_TESTS)
  add_subdirectory(tests)
endif()
