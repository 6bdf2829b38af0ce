hiss_test(compiler
  SOURCES cache_test.cpp faults_test.cpp lanes_test.cpp language_test.cpp passes_test.cpp
          random_modules_test.cpp slopes_test.cpp structure_test.cpp
  LINK hiss_compiler)
