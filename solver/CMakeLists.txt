hiss_library(solver
  SOURCES advice.cpp bandwidth.cpp block.cpp block_queue.cpp breakdown.cpp checkpoints.cpp
          continuation.cpp convergence.cpp ensemble.cpp error_control.cpp frozen_system.cpp
          initial_point.cpp integrator.cpp lane_lu.cpp lu_plan.cpp newton.cpp path_analyses.cpp
          problem.cpp reporting.cpp sampling.cpp schedule.cpp simulate.cpp stepper.cpp sweep.cpp
          tally.cpp threads.cpp
          chaos/basis.cpp chaos/chaos.cpp chaos/collocation.cpp chaos/copies.cpp
          chaos/coupled_solver.cpp chaos/expansion.cpp chaos/galerkin.cpp chaos/grid.cpp
          chaos/index_watch.cpp chaos/polynomials.cpp chaos/quantiles.cpp chaos/report.cpp
          chaos/variance.cpp
          constraint/constraint_report.cpp constraint/constraints.cpp constraint/explicit_form.cpp
          constraint/feedback.cpp constraint/gain.cpp constraint/review.cpp constraint/states.cpp
          constraint/survey.cpp
          linear_noise/contributions.cpp linear_noise/covariance.cpp linear_noise/propagation.cpp
          linear_noise/small_signal.cpp linear_noise/tangent_step.cpp
  LINK hiss_mna hiss_results TBB::tbb cereal::cereal)
target_compile_definitions(hiss_solver PUBLIC HISS_VERSION="${PROJECT_VERSION}")
hiss_kernels(solver solver_kernels.cpp)
if(HISS_SANITIZE MATCHES thread)  # the reason stands in that file
  set_source_files_properties(threads.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
