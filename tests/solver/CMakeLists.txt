hiss_test(solver SOURCES lane_lu_test.cpp start_test.cpp LINK hiss_solver)
hiss_test(stepping SOURCES slope_reuse_test.cpp LINK hiss_analysis hiss_summary)
