find_package(Qt6 6.4 QUIET COMPONENTS Charts Svg Widgets)
if(NOT Qt6_FOUND)
  message(STATUS "Qt 6 Charts and Svg not found: building without the viewer")
  return()
endif()

hiss_library(gui
  SOURCES browser.cpp canvas.cpp canvas_view.cpp command_line.cpp cursor_panel.cpp curve.cpp
          distribution_panel.cpp export.cpp legend.cpp main_window.cpp main_window_layout.cpp
          message_list.cpp pane.cpp panels.cpp plot.cpp quantity.cpp reduction.cpp run_panel.cpp
          scale.cpp selection.cpp signal_panels.cpp simulation.cpp table_panels.cpp table_view.cpp
          view_bar.cpp
  LINK hiss_netlist hiss_results CLI11::CLI11 Qt6::Charts Qt6::Svg Qt6::Widgets)
# Qt's headers cost more than the code does. `signals` is a word of circuits here, not a macro.
set_target_properties(hiss_gui PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13)
target_compile_definitions(hiss_gui PUBLIC QT_NO_KEYWORDS PRIVATE HISS_VERSION="${PROJECT_VERSION}")

add_executable(hiss-view main.cpp)
target_link_libraries(hiss-view PRIVATE hiss_gui)
add_dependencies(programs hiss-view)

include(${PROJECT_SOURCE_DIR}/bench/viewer.cmake)
