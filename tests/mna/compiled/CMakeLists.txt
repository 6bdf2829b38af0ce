hiss_test(compiled SOURCES analyses_test.cpp branches_test.cpp cards_test.cpp noise_test.cpp
          LINK hiss_analysis hiss_summary)
