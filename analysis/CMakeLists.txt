hiss_library(analysis
  SOURCES simulate.cpp
          setup/advice.cpp setup/option_table.cpp setup/option_values.cpp setup/probes.cpp
          setup/problem.cpp
          running/lane_path.cpp running/reporting.cpp running/threads.cpp
          convergence/convergence.cpp sweep/sweep.cpp
          ensemble/block_queue.cpp ensemble/checkpoints.cpp ensemble/ensemble.cpp
          ensemble/controls.cpp ensemble/ensemble_report.cpp ensemble/path_analyses.cpp
          ensemble/precision.cpp ensemble/sampling.cpp ensemble/tally.cpp
          resolution/adjoint_runs.cpp resolution/assessment.cpp resolution/guide.cpp
          resolution/local_grid.cpp resolution/oscillation.cpp resolution/refinement.cpp
          resolution/resolution_report.cpp resolution/resolver.cpp resolution/rows.cpp
          resolution/targets.cpp resolution/unfiltered_noise.cpp resolution/work.cpp
          linear_noise/covariance.cpp linear_noise/distortion.cpp linear_noise/linear_answers.cpp
          linear_noise/propagation.cpp linear_noise/shares.cpp
          linear_noise/small_signal.cpp linear_noise/tangent_step.cpp
          chaos/basis.cpp chaos/chaos.cpp chaos/collocation.cpp chaos/copies.cpp
          chaos/coupled_solver.cpp chaos/expansion.cpp chaos/galerkin.cpp chaos/grid.cpp
          chaos/index_watch.cpp chaos/polynomials.cpp chaos/quantiles.cpp chaos/report.cpp
          chaos/variance.cpp
          constraint/constraint_report.cpp constraint/constraints.cpp constraint/explicit_form.cpp
          constraint/feedback.cpp constraint/gain.cpp constraint/review.cpp constraint/states.cpp
          constraint/survey.cpp
          periodic/cyclic_response.cpp periodic/density_curve.cpp periodic/linear_jitter.cpp
          periodic/linear_spectrum.cpp periodic/period_map.cpp periodic/repetition.cpp
          periodic/response.cpp periodic/settled_noise.cpp
          decision/decision.cpp decision/parting.cpp
          input/offsets.cpp input/referral.cpp input/threshold.cpp
          rare/descent.cpp rare/rare.cpp rare/steered_paths.cpp rare/ways.cpp
          constraint/shared_noise.cpp
  LINK hiss_solver hiss_results TBB::tbb cereal::cereal)
target_compile_definitions(hiss_analysis PUBLIC HISS_VERSION="${PROJECT_VERSION}")
# Eigen's dense solvers are slow to compile, so they do not share a unit with code that changes.
set_source_files_properties(periodic/period_map.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(HISS_SANITIZE MATCHES thread)  # the reason stands in that file
  set_source_files_properties(running/threads.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()
