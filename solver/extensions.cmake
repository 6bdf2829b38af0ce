target_sources(hiss_solver PRIVATE
  chaos/basis.cpp chaos/chaos.cpp chaos/collocation.cpp chaos/copies.cpp chaos/coupled_solver.cpp
  chaos/expansion.cpp chaos/galerkin.cpp chaos/grid.cpp chaos/index_watch.cpp chaos/polynomials.cpp
  chaos/quantiles.cpp chaos/report.cpp chaos/variance.cpp
  constraint/constraint_report.cpp constraint/constraints.cpp constraint/explicit_form.cpp
  constraint/feedback.cpp constraint/gain.cpp constraint/review.cpp constraint/states.cpp
  constraint/survey.cpp)
