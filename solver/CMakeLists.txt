hiss_library(solver
  SOURCES linear/lane_lu.cpp linear/lu_plan.cpp
          newton/continuation.cpp newton/frozen_system.cpp newton/newton.cpp
          newton/slope_reuse.cpp
          start/initial_point.cpp start/stationary.cpp
          stepping/breakdown.cpp stepping/integrator.cpp
          stepping/crossing_locator.cpp stepping/jumps.cpp
          stepping/schedule.cpp stepping/stall_watch.cpp stepping/step_control.cpp stepping/stepper.cpp
          block/block.cpp block/record.cpp
          adjoint/coloured_noise.cpp adjoint/continuous_adjoint.cpp adjoint/discrete_adjoint.cpp
          adjoint/cycle_adjoint.cpp adjoint/cycle_sums.cpp adjoint/loading_writer.cpp
          adjoint/line_memory.cpp adjoint/phase_keeper.cpp adjoint/slope_track.cpp
          adjoint/stimulus.cpp adjoint/tangent.cpp adjoint/trajectory.cpp
  LINK hiss_mna)
hiss_kernels(solver linear/lu_kernels.cpp newton/newton_kernels.cpp stepping/predictor_kernels.cpp
             adjoint/adjoint_kernels.cpp)
