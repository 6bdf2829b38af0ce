find_package(GTest REQUIRED)
include(GoogleTest)

# hiss_test(NAME SOURCES ... LINK ... [PROPERTIES ...]) makes test_NAME for one folder. Its sources are
# compiled as one unit, since GoogleTest's headers cost more than the tests do.
function(hiss_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK;PROPERTIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  set_target_properties(test_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
  target_compile_options(test_${name} PRIVATE -O1)
  target_compile_definitions(test_${name} PRIVATE HISS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(test_${name} PRIVATE ${ARG_LINK} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST
                       PROPERTIES ENVIRONMENT XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/cache ${ARG_PROPERTIES})
endfunction()

foreach(folder numeric netlist compiler noise mna results solver analysis api cli gui)
  if(TARGET hiss_${folder})
    add_subdirectory(${folder})
  endif()
endforeach()
add_subdirectory(compatibility)
