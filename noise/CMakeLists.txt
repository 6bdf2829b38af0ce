hiss_library(noise
  SOURCES flicker.cpp linear_functions.cpp loading.cpp noise_path.cpp process.cpp
  LINK hiss_numeric)
hiss_kernels(noise normal_kernels.cpp)
set_source_files_properties(normal_kernels.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
