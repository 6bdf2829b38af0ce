hiss_test(solver SOURCES lane_lu_test.cpp start_test.cpp LINK hiss_solver)
