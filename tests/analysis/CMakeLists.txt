hiss_test(analysis
  SOURCES analyses_test.cpp diagnosis_test.cpp ensemble_test.cpp noise_law_test.cpp
          options_test.cpp order_test.cpp sampling_test.cpp singular_test.cpp
          chaos/chaos_test.cpp chaos/galerkin_test.cpp chaos/grid_test.cpp
          constraint/constraint_test.cpp constraint/explicit_form_test.cpp
          resolution/adjoint_test.cpp resolution/bandwidth_test.cpp resolution/oscillator_test.cpp
          resolution/random_circuits_test.cpp resolution/switching_test.cpp
          resolution/warm_start_test.cpp
  LINK Eigen3::Eigen hiss_analysis hiss_summary)

hiss_test(answers
  SOURCES constraint/exact_test.cpp ensemble/precision_test.cpp input/referral_test.cpp
          periodic/data_sheet_test.cpp periodic/linear_jitter_test.cpp
          periodic/linear_spectrum_test.cpp rare/rare_test.cpp
  LINK hiss_analysis hiss_summary)
