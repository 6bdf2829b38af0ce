hiss_library(results
  SOURCES controlled_moments.cpp ensemble_statistics.cpp intervals.cpp shares.cpp
          files/atomic_file.cpp files/csv.cpp files/raw_layout_reader.cpp
          files/raw_layout_writer.cpp files/raw_plot_reader.cpp files/raw_plot_writer.cpp
          files/packed_findings.cpp files/result_file.cpp
          analyses/conversion.cpp analyses/margins.cpp analyses/total_jitter.cpp
          analyses/edges.cpp analyses/jitter.cpp analyses/linear_parts.cpp analyses/path_window.cpp
          analyses/measure_evaluation.cpp analyses/measurements.cpp
          analyses/periodogram.cpp analyses/probit.cpp analyses/spectrum.cpp
  LINK hiss_netlist Boost::headers Eigen3::Eigen fmt::fmt)

# Its loops over lanes are left to the compiler to vectorise.
set_source_files_properties(ensemble_statistics.cpp PROPERTIES COMPILE_OPTIONS -O3)
target_link_libraries(hiss_results PRIVATE hwy::hwy_contrib)
