# The reference links nothing of the library, so that it cannot inherit one of its bugs.
file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
add_library(keyless_reference STATIC ${sources})
target_include_directories(keyless_reference PUBLIC include)

if(KEYLESS_BUILD_TESTS)
  file(GLOB tests CONFIGURE_DEPENDS tests/*_test.cpp)
  keyless_add_test(reference_test SOURCES ${tests} LIBRARIES keyless_reference)
endif()
