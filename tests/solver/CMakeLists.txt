hiss_test(solver SOURCES lane_lu_test.cpp start_test.cpp LINK hiss_solver)
hiss_test(stepping
  SOURCES convergence_test.cpp slope_reuse_test.cpp stall_test.cpp unfiltered_noise_test.cpp
  LINK hiss_analysis hiss_summary)
