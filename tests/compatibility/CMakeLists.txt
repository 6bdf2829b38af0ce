# The folder 0.1 holds what that release promised: its headers, symbols, flags and JSON fields, and
# result files that it wrote. Nothing in it may change.

# Written against the released headers, and linked with today's library.
hiss_test(compatibility SOURCES released_test.cpp LINK $<TARGET_FILE:hiss_api>)
target_include_directories(test_compatibility SYSTEM PRIVATE 0.1/include)
target_include_directories(test_compatibility PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(test_compatibility PROPERTIES BUILD_RPATH $<TARGET_FILE_DIR:hiss_api>)
add_dependencies(test_compatibility hiss_api)

# The same program must still compile with today's headers.
add_library(test_compatibility_source OBJECT released_test.cpp)
target_compile_options(test_compatibility_source PRIVATE -O0)
target_include_directories(test_compatibility_source PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_compatibility_source PRIVATE HISS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_compatibility_source PRIVATE hiss::hiss)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME compatibility.program COMMAND Python3::Interpreter -B -m unittest --verbose program_test
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(compatibility.program PROPERTIES ENVIRONMENT
  "HISS=$<TARGET_FILE:hiss>;HISS_LIBRARY=$<TARGET_FILE:hiss_api>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
