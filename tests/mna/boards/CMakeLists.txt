# The elements of LTspice and XSPICE, and the language that board designers use.
hiss_test(boards
  SOURCES ../circuits.cpp ../comparison.cpp analog_blocks_test.cpp laplace_test.cpp
          language_test.cpp logic_test.cpp ltspice_test.cpp vdmos_test.cpp
  LINK hiss_analysis hiss_summary)
set_target_properties(test_boards PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
