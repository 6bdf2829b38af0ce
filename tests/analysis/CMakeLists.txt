hiss_test(analysis
  SOURCES analyses_test.cpp diagnosis_test.cpp ensemble_test.cpp noise_law_test.cpp
          options_test.cpp order_test.cpp resolution_test.cpp sampling_test.cpp singular_test.cpp
          chaos/chaos_test.cpp chaos/galerkin_test.cpp chaos/grid_test.cpp
          constraint/constraint_test.cpp constraint/explicit_form_test.cpp
  LINK hiss_analysis hiss_summary)
