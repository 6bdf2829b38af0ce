hiss_test(solver
  SOURCES analyses_test.cpp diagnosis_test.cpp ensemble_test.cpp lane_lu_test.cpp noise_law_test.cpp
          order_test.cpp singular_test.cpp
  LINK hiss_solver)
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/extensions/CMakeLists.txt)
  add_subdirectory(extensions)
endif()
