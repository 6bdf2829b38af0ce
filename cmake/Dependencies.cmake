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
