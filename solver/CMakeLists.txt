hiss_library(solver
  SOURCES linear/lane_lu.cpp linear/lu_plan.cpp
          newton/continuation.cpp newton/frozen_system.cpp newton/newton.cpp
          start/initial_point.cpp
          stepping/breakdown.cpp stepping/integrator.cpp
          stepping/jitter_watch.cpp stepping/schedule.cpp stepping/step_control.cpp stepping/stepper.cpp
          block/block.cpp block/record.cpp
  LINK hiss_mna)
hiss_kernels(solver linear/lu_kernels.cpp newton/newton_kernels.cpp)
