hiss_test(results
  SOURCES atomic_file_test.cpp result_file_test.cpp
  LINK hiss_results)

include(ensemble.cmake OPTIONAL)
