find_package(Qt6 6.4 REQUIRED COMPONENTS Charts Svg Test Widgets)

hiss_test(gui
  SOURCES plot_test.cpp reduction_test.cpp run_test.cpp scale_test.cpp window_test.cpp
  LINK hiss_gui Qt6::Test
  PROPERTIES ENVIRONMENT TSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/qt.tsan)
add_dependencies(test_gui hiss hiss-view)
target_compile_definitions(test_gui PRIVATE HISS_VIEWER="$<TARGET_FILE:hiss-view>")
