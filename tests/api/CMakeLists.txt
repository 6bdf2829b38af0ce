hiss_test(api SOURCES api_test.cpp LINK hiss::hiss)
target_include_directories(test_api PRIVATE ${PROJECT_SOURCE_DIR})

# A sanitized library cannot be loaded by the plain program that this test builds.
if(NOT HISS_SANITIZE)
  add_test(NAME api.installed
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check_installed ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR})
  set_tests_properties(api.installed PROPERTIES ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
endif()
