hiss_library(results
  SOURCES atomic_file.cpp csv.cpp raw_layout_reader.cpp raw_layout_writer.cpp raw_plot_reader.cpp
          raw_plot_writer.cpp result_file.cpp
          ensemble_statistics.cpp intervals.cpp jitter.cpp measure_evaluation.cpp measurements.cpp periodogram.cpp
          probit.cpp reporting.cpp spectrum.cpp
  LINK hiss_netlist Boost::headers Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json)

# Its loops over lanes are left to the compiler to vectorise.
set_source_files_properties(ensemble_statistics.cpp PROPERTIES COMPILE_OPTIONS -O3)
target_link_libraries(hiss_results PRIVATE hwy::hwy_contrib)
