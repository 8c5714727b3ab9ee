keyless_add_test(cli_parts_test SOURCES decoding_test.cpp memory_limit_test.cpp metadata_test.cpp
                                        parts_test.cpp progress_test.cpp
                 LIBRARIES keyless_cli_core)

foreach(topic IN ITEMS commands changes dialects encodings figures files growth input join limits
                       notes preserved races recorded streams values)
  keyless_add_python_test(cli_${topic}_test ${topic}_test.py)
endforeach()

add_test(NAME demo COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/../demo/demo.sh $<TARGET_FILE_DIR:keyless_cli>)
