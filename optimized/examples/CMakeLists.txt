foreach(example IN ITEMS log_index kmer_index)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE keyless::keyless)
endforeach()

keyless_add_python_test(examples_test examples_test.py)
