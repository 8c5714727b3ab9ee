file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
keyless_add_test(proofs_test SOURCES ${test_sources} LIBRARIES keyless_proofs)
target_compile_options(proofs_test PRIVATE -O0)
target_compile_definitions(proofs_test PRIVATE
  KEYLESS_PROOFS_MANUAL="${PROJECT_SOURCE_DIR}/docs/proofs.md")

# A budget includes the sizes of objects, which other machines may lay out differently.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  file(GLOB pin_sources CONFIGURE_DEPENDS pins/*.cpp)
  keyless_add_test(pins_test SOURCES ${pin_sources} LIBRARIES keyless_proofs)
  target_compile_options(pins_test PRIVATE -O0)
  target_compile_definitions(pins_test PRIVATE KEYLESS_PINS="${CMAKE_CURRENT_SOURCE_DIR}/pins")
endif()

foreach(part IN ITEMS paper kernel budget)
  add_test(NAME prove_${part} COMMAND keyless-prove --only ${part})
endforeach()

if(TARGET keyless_cli)
  foreach(engine IN ITEMS incremental stable dynamic)
    add_test(NAME prove_${engine}_plan_file COMMAND sh -c
      "\"$0\" plan --capacity 10000000 --value-bits 32 --check-bits 8 --engine ${engine} --json |
       \"$1\" --schedule -" $<TARGET_FILE:keyless_cli> $<TARGET_FILE:keyless-prove>)
    set_tests_properties(prove_${engine}_plan_file PROPERTIES
      FAIL_REGULAR_EXPRESSION "unknown field;note:")
  endforeach()
endif()
