hiss_library(mna
  SOURCES diagnosis.cpp equations.cpp linearisation.cpp manual.cpp noise_selection.cpp
          parameter_table.cpp program.cpp site.cpp topology.cpp waveform.cpp
          elements/behaviour.cpp elements/passives.cpp elements/sources.cpp
          elements/transmission_line.cpp
          devices/device_types.cpp
          lanes/assembly.cpp lanes/delay_history.cpp lanes/lane_circuit.cpp
  LINK hiss_netlist hiss_noise fmt::fmt)
hiss_kernels(mna lanes/assembly_kernels.cpp)
