// What a run that goes on until it is precise enough watches: each probe at the stop time, and each
// measure, with its linear part as a control variate.
#pragma once

#include "analysis/resolution/resolver.hpp"
#include "results/controlled_moments.hpp"

namespace hiss::analysis {

class Controls {
 public:
  /// The resolver must have made its survey.
  Controls(const Problem& problem, Resolver& resolver, solver::Interrupt interrupt);

  /// The probes, and then the measures.
  [[nodiscard]] std::size_t size() const { return sigmas_.size(); }

  /// For each path of `lanes` and each number, its value and its control. Runs on any thread.
  [[nodiscard]] std::vector<double> observe(std::int64_t block, const BlockRecord& record,
                                            LaneMask lanes) const;

  /// A few paths cannot show what only one in a thousand does. So this runs a block with far more
  /// noise, and trusts each control only from as many paths on as it would take at that noise.
  void test_tails(solver::Interrupt interrupt);

  /// Nothing if the control does not help that number, or cannot be trusted yet.
  [[nodiscard]] std::optional<results::ControlledMoments::Estimates> estimates(
      std::size_t number, const results::ControlledMoments& moments) const;

 private:
  const Problem& problem_;
  const Resolver& resolver_;
  noise::NoisePlan plan_;
  std::vector<double> times_;
  std::vector<noise::Loading> loadings_;
  std::vector<const noise::Loading*> weights_;
  std::vector<double> sigmas_;  ///< of the controls; 0 for none
  std::vector<double> least_paths_;
};

}  // namespace hiss::analysis
