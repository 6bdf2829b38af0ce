# Every dependency is a Debian 12 package; scripts/packages lists them.

find_package(Boost 1.74 REQUIRED)
find_package(cereal REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(hwy REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(TBB REQUIRED)

# Debian ships no CMake configuration for KLU.
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
add_library(KLU::KLU UNKNOWN IMPORTED)
set_target_properties(KLU::KLU PROPERTIES IMPORTED_LOCATION ${KLU_LIBRARY}
                                          INTERFACE_INCLUDE_DIRECTORIES ${KLU_INCLUDE_DIR})

# LLVM is opened at run time, by decks that need it, so only its C headers are used here.
set(HISS_LLVM_VERSION 15)
find_path(LLVM_INCLUDE_DIR llvm-c/LLJIT.h HINTS /usr/lib/llvm-${HISS_LLVM_VERSION}/include REQUIRED)
add_library(LLVM::headers INTERFACE IMPORTED)
target_include_directories(LLVM::headers INTERFACE ${LLVM_INCLUDE_DIR})
target_compile_definitions(LLVM::headers INTERFACE
                           HISS_LLVM_LIBRARY="libLLVM-${HISS_LLVM_VERSION}.so.1")
target_link_libraries(LLVM::headers INTERFACE ${CMAKE_DL_LIBS})
