// Strong error against step for each method, on one set of Brownian paths (Winkler's figure 4).
#pragma once

#include <string>
#include <vector>

#include "analysis/running/host.hpp"
#include "analysis/setup/problem.hpp"
#include "results/result.hpp"

namespace hiss::analysis {

struct ConvergenceStudy {
  struct Curve {
    Method method = Method::bdf2;
    /// For each step: the root mean square over the paths of the distance from the reference, where
    /// that is largest in time.
    std::vector<double> errors;

    /// Between the step of this number and the one before it, which is twice as long.
    [[nodiscard]] double order(std::size_t level) const;
  };
  struct Signal {
    std::string name, unit;
    std::vector<Curve> curves;
  };

  std::string title;
  std::int64_t paths = 0;
  double reference_step = 0;  ///< of BDF2; it is the spacing of the noise grid too
  std::vector<double> steps;  ///< the longest first
  std::vector<Signal> signals;

  [[nodiscard]] results::Result as_result() const;
};

/// Takes `levels` steps, from `options.step` up by factors of two. Throws Stopped.
ConvergenceStudy study_convergence(const DeckPointer& deck, Options options, int levels,
                                   const Host& host, netlist::Diagnostics& diagnostics);

}  // namespace hiss::analysis
