hiss_library(mna
  SOURCES assembly.cpp behaviour.cpp delay_history.cpp devices/device_types.cpp diagnosis.cpp equations.cpp
          lane_circuit.cpp linearisation.cpp manual.cpp noise_selection.cpp parameter_table.cpp passives.cpp program.cpp site.cpp
          sources.cpp topology.cpp transmission_line.cpp waveform.cpp
  LINK hiss_netlist hiss_noise fmt::fmt)
hiss_kernels(mna assembly_kernels.cpp)
