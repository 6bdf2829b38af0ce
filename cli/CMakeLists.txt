hiss_library(cli
  SOURCES arguments.cpp check.cpp console.cpp converge.cpp devices.cpp printing.cpp program.cpp
          run.cpp siblings.cpp
  LINK hiss_analysis hiss_summary CLI11::CLI11)
target_compile_options(hiss_cli PRIVATE -O1)  # nothing here is hot, and its libraries are large

add_executable(hiss main.cpp)
target_link_libraries(hiss PRIVATE hiss_cli)
add_dependencies(programs hiss)

if(HISS_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(HISS_MPI AND MPI_CXX_FOUND)
  add_executable(hiss-mpi main_mpi.cpp)
  target_link_libraries(hiss-mpi PRIVATE hiss_cli MPI::MPI_CXX)
  add_dependencies(programs hiss-mpi)
else()
  message(STATUS "Building without MPI")
endif()
