# These tests start the built program, as a user does.
find_package(Python3 REQUIRED COMPONENTS Interpreter)

set(suites command_line long_runs)
if(TARGET hiss-mpi)
  list(APPEND suites ranks)
endif()
foreach(suite IN LISTS suites)
  add_test(NAME cli.${suite} COMMAND Python3::Interpreter -B -m unittest --verbose ${suite}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cli.${suite} PROPERTIES
    ENVIRONMENT "HISS=$<TARGET_FILE:hiss>;HISS_SANITIZE=${HISS_SANITIZE}")
endforeach()
if(TARGET hiss-mpi)
  # Open MPI leaks from plug-ins that it has unloaded by then, so no suppression can name them.
  set_property(TEST cli.ranks APPEND PROPERTY ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endif()
