hiss_test(netlist
  SOURCES bins_test.cpp diagnostics_test.cpp directives_test.cpp elements_test.cpp expression_test.cpp
          files_test.cpp formula_test.cpp hostile_test.cpp modules_test.cpp number_test.cpp
          scopes_test.cpp typed_text_test.cpp
  LINK hiss_netlist)
set_target_properties(test_netlist PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
