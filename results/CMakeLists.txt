hiss_library(results
  SOURCES atomic_file.cpp csv.cpp raw_layout_reader.cpp raw_layout_writer.cpp raw_plot_reader.cpp
          raw_plot_writer.cpp result_file.cpp
          intervals.cpp jitter.cpp measure_evaluation.cpp measurements.cpp periodogram.cpp
          probit.cpp reporting.cpp spectrum.cpp
  LINK hiss_netlist Boost::headers Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(hiss_results PROPERTIES UNITY_BUILD ON)

include(ensemble.cmake OPTIONAL)
