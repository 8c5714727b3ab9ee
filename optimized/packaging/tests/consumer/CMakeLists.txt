# Someone else's project. It asks for no C++ standard: the target keyless::keyless must bring it.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(KEYLESS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(keyless GIT_REPOSITORY ${KEYLESS_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(keyless)
else()
  find_package(keyless 0.0 REQUIRED) # older than any release: a newer one must do
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE keyless::keyless)
