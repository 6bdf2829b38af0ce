hiss_library(summary
  SOURCES summary/answers_text.cpp summary/curves_text.cpp summary/figures.cpp
          summary/json.cpp summary/text.cpp
  LINK hiss_results nlohmann_json::nlohmann_json)
target_compile_options(hiss_summary PRIVATE -O1)  # nothing here is hot, and its libraries are large

# libhiss. It is shared, with all else hidden, so that callers need none of our dependencies.
add_library(hiss_api SHARED deck.cpp error.cpp options.cpp result.cpp simulate.cpp)
add_library(hiss::hiss ALIAS hiss_api)
target_sources(hiss_api PUBLIC FILE_SET HEADERS BASE_DIRS include
  FILES include/hiss/deck.hpp include/hiss/error.hpp include/hiss/options.hpp
        include/hiss/result.hpp include/hiss/simulate.hpp)
target_compile_features(hiss_api PUBLIC cxx_std_20)
target_link_libraries(hiss_api PRIVATE hiss_analysis hiss_summary)
target_link_options(hiss_api PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(hiss_api PROPERTIES
  OUTPUT_NAME hiss EXPORT_NAME hiss VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  VISIBILITY_INLINES_HIDDEN ON UNITY_BUILD ON)

if(HISS_LINT)
  add_executable(example_sigma ${PROJECT_SOURCE_DIR}/examples/api/sigma.cpp)
  target_link_libraries(example_sigma PRIVATE hiss::hiss)
endif()
