hiss_test(results
  SOURCES atomic_file_test.cpp jitter_test.cpp measurements_test.cpp probit_test.cpp
          result_file_test.cpp spectrum_test.cpp
  LINK hiss_summary)
