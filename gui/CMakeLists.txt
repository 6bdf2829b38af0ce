find_package(Qt6 6.4 QUIET COMPONENTS Charts Svg Widgets)
if(NOT Qt6_FOUND)
  message(STATUS "Qt 6 Charts and Svg not found: building without the viewer")
  return()
endif()

hiss_library(gui
  SOURCES chart/canvas.cpp chart/curve.cpp chart/legend.cpp chart/pane.cpp chart/quantity.cpp
          chart/reduction.cpp chart/scale.cpp
          panels/distribution_panel.cpp panels/export.cpp panels/panels.cpp panels/selection.cpp
          panels/signal_panels.cpp panels/sketches.cpp panels/table_panels.cpp panels/table_view.cpp
          window/browser.cpp window/canvas_view.cpp window/cursor_panel.cpp window/main_window.cpp
          window/main_window_layout.cpp window/message_list.cpp window/run_panel.cpp
          window/simulation.cpp window/view_bar.cpp
          command_line.cpp plot.cpp
  LINK hiss_summary CLI11::CLI11 Qt6::Charts Qt6::Svg Qt6::Widgets)
# Qt's headers cost more than the code does. `signals` is a word of circuits here, not a macro.
set_target_properties(hiss_gui PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13)
target_compile_definitions(hiss_gui PUBLIC QT_NO_KEYWORDS PRIVATE HISS_VERSION="${PROJECT_VERSION}")

add_executable(hiss-view main.cpp)
target_link_libraries(hiss-view PRIVATE hiss_gui)
add_dependencies(programs hiss-view)

include(${PROJECT_SOURCE_DIR}/bench/viewer.cmake)
