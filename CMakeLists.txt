cmake_minimum_required(VERSION 3.25)
project(hiss VERSION 0.2.0 DESCRIPTION "Transient noise simulator for circuits" LANGUAGES CXX)

option(HISS_GUI "Build the viewer if Qt 6 Charts is found" ON)
option(HISS_MPI "Spread blocks over MPI ranks if MPI is found" ON)
option(HISS_TESTS "Build the tests" ON)
option(HISS_FUZZ "Build the fuzzers, with clang; see scripts/fuzz" OFF)
option(HISS_WERROR "Treat compiler warnings as errors" OFF)
option(HISS_LINT "Configure for clang-tidy: kernels for one instruction set only" OFF)
set(HISS_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Targets)
include(Dependencies)

add_custom_target(programs)  # what a user runs, without the tests

# A folder includes only folders above it.
add_subdirectory(numeric)
add_subdirectory(netlist)
add_subdirectory(compiler)
add_subdirectory(noise)
add_subdirectory(mna)
add_subdirectory(results)
add_subdirectory(solver)
add_subdirectory(analysis)
add_subdirectory(api)
add_subdirectory(cli)
if(HISS_GUI)
  add_subdirectory(gui)
endif()
if(HISS_FUZZ OR HISS_LINT)
  add_subdirectory(fuzz)
endif()

include(Install)

if(HISS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
