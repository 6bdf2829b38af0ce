macro(hiss_device header)
  string(APPEND device_includes "#include \"mna/devices/${header}\"\n")
  list(APPEND device_structs ${ARGN})
endmacro()
include(devices/list.cmake)
list(JOIN device_structs ", " device_structs)
configure_file(devices/device_list.hpp.in devices/device_list.hpp @ONLY)
include(devices/built_in.cmake)
include_directories(${PROJECT_BINARY_DIR})

hiss_library(mna
  SOURCES diagnosis.cpp equations.cpp linearisation.cpp manual.cpp noise_selection.cpp
          parameter_table.cpp program.cpp site.cpp topology.cpp waveform.cpp
          elements/behaviour.cpp elements/passives.cpp elements/sources.cpp
          elements/transfer.cpp elements/transmission_line.cpp
          elements/analog_blocks.cpp elements/block_parameters.cpp elements/code_model.cpp
          elements/digital_blocks.cpp elements/digital_nodes.cpp elements/logic.cpp elements/ota.cpp
          elements/noise_shape.cpp elements/special_functions.cpp
          compiled/call.cpp compiled/device.cpp compiled/library.cpp compiled/listing.cpp
          devices/built_in.cpp devices/device_types.cpp
          lanes/assembly.cpp lanes/controls.cpp lanes/delay_history.cpp lanes/lane_circuit.cpp
          lanes/linear_terms.cpp lanes/noise_columns.cpp lanes/structure.cpp
  LINK hiss_compiler hiss_netlist hiss_noise fmt::fmt)
hiss_kernels(mna lanes/assembly_kernels.cpp lanes/compiled_kernels.cpp)
