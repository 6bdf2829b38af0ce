hiss_library(solver
  SOURCES linear/lane_lu.cpp linear/lu_plan.cpp
          stepping/breakdown.cpp stepping/continuation.cpp stepping/error_control.cpp
          stepping/frozen_system.cpp stepping/initial_point.cpp stepping/integrator.cpp
          stepping/jitter_watch.cpp stepping/newton.cpp stepping/schedule.cpp stepping/stepper.cpp
          advice.cpp block.cpp convergence.cpp probes.cpp problem.cpp reporting.cpp simulate.cpp
          sweep.cpp threads.cpp
          ensemble/block_queue.cpp ensemble/checkpoints.cpp ensemble/ensemble.cpp
          ensemble/path_analyses.cpp ensemble/resolution.cpp ensemble/sampling.cpp
          ensemble/spread.cpp ensemble/tally.cpp
          linear_noise/contributions.cpp linear_noise/covariance.cpp linear_noise/propagation.cpp
          linear_noise/small_signal.cpp linear_noise/tangent_step.cpp
          chaos/basis.cpp chaos/chaos.cpp chaos/collocation.cpp chaos/copies.cpp
          chaos/coupled_solver.cpp chaos/expansion.cpp chaos/galerkin.cpp chaos/grid.cpp
          chaos/index_watch.cpp chaos/polynomials.cpp chaos/quantiles.cpp chaos/report.cpp
          chaos/variance.cpp
          constraint/constraint_report.cpp constraint/constraints.cpp constraint/explicit_form.cpp
          constraint/feedback.cpp constraint/gain.cpp constraint/review.cpp constraint/states.cpp
          constraint/survey.cpp
  LINK hiss_mna hiss_results TBB::tbb cereal::cereal)
target_compile_definitions(hiss_solver PUBLIC HISS_VERSION="${PROJECT_VERSION}")
hiss_kernels(solver linear/lu_kernels.cpp stepping/newton_kernels.cpp)
if(HISS_SANITIZE MATCHES thread)  # the reason stands in that file
  set_source_files_properties(threads.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
