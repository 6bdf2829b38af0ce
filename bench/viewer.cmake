# cmake --build build --target bench_viewer && build/bin/bench_viewer
add_executable(bench_viewer EXCLUDE_FROM_ALL ${CMAKE_CURRENT_LIST_DIR}/viewer.cpp)
target_link_libraries(bench_viewer PRIVATE hiss_gui)
