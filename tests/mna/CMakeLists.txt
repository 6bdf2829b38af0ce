hiss_test(mna
  SOURCES circuits.cpp comparison.cpp specimens.cpp curves_test.cpp faults_test.cpp
          gate_charge_test.cpp jacobian_test.cpp noise_laws_test.cpp random_sources_test.cpp
          transient_test.cpp
  LINK hiss_analysis)
set_target_properties(test_mna PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
add_subdirectory(compiled)
add_subdirectory(models)
add_subdirectory(boards)
