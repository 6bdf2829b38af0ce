hiss_test(extensions
  SOURCES chaos_test.cpp constraint_test.cpp explicit_form_test.cpp galerkin_test.cpp grid_test.cpp
          sampling_test.cpp
  LINK hiss_solver)
