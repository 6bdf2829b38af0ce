hiss_library(numeric SOURCES instruction_set.cpp sparse_lu.cpp sparse_pattern.cpp LINK hwy::hwy KLU::KLU)
hiss_kernels(numeric vector_kernels.cpp)
