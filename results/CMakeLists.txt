hiss_library(results
  SOURCES atomic_file.cpp csv.cpp raw_layout_reader.cpp raw_layout_writer.cpp raw_plot_reader.cpp
          raw_plot_writer.cpp result_file.cpp
  LINK fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(hiss_results PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)

include(ensemble.cmake OPTIONAL)
