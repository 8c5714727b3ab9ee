file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
keyless_add_test(proofs_test SOURCES ${test_sources} LIBRARIES keyless_proofs)
target_compile_options(proofs_test PRIVATE -O0)
set_target_properties(proofs_test PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

foreach(part IN ITEMS paper kernel budget)
  add_test(NAME prove_${part} COMMAND keyless-prove --only ${part})
endforeach()
