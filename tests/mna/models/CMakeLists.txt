# The built-in Verilog-A models against ngspice.
hiss_test(models
  SOURCES ../circuits.cpp ../comparison.cpp bsim3_test.cpp bsim4_test.cpp cards_test.cpp
          diode_test.cpp kit_test.cpp mode.cpp vbic_test.cpp
  LINK hiss_analysis hiss_summary)
set_target_properties(test_models PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
