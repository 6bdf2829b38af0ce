#include "analysis/ensemble/scouting.hpp"

#include <fmt/core.h>

#include "analysis/ensemble/sampling.hpp"
#include "analysis/setup/advice.hpp"
#include "netlist/number.hpp"

namespace hiss::analysis {
namespace {

/// Refining stops at this many intervals, and at this tolerance.
constexpr double most_automatic_intervals = 4e6;
constexpr double least_automatic_reltol = 1e-9;

}  // namespace

Scouting::Scouting(Problem& problem, const Host& host, const std::function<void(double)>& progress,
                   netlist::Diagnostics& diagnostics)
    : problem_(problem), host_(host) {
  if (problem.parameters_vary) warn_of_moving_corners(*setup_for(0).circuit, diagnostics);
  fly_pilot(progress);
  if (problem.options.raise_fmax) refine_until_settled(progress, diagnostics);
  warn_of_lost_jitter(problem, pilot.lost_jitter, diagnostics);
}

BlockSetup Scouting::setup_for(std::int64_t block) const {
  BlockSetup setup =
      problem_.parameters_vary ? sampled_setup(problem_, block) : BlockSetup{problem_.circuit};
  setup.block = block;
  setup.noise = noise_ ? &*noise_ : nullptr;
  return setup;
}

bool Scouting::has_flown(std::int64_t block) const {
  // Without noise or tolerances, every block is the pilot's.
  return pilot_is_nominal ? !noise_ && !problem_.parameters_vary : block == 0;
}

bool Scouting::is_checkable() const {
  return noise_ && !pilot_is_nominal && pilot.record.ending == Ending::finished;
}

void Scouting::check_once() {
  if (!check && is_checkable()) check = check_resolution(problem_, pilot, setup_for(0), host_);
}

void Scouting::fly_pilot(const std::function<void(double)>& progress) {
  if (problem_.paths > 0 && problem_.has_noise()) noise_ = problem_.noise_plan();
  pilot_is_nominal = problem_.paths == 0 || (!noise_ && !problem_.parameters_vary);
  if (!pilot_is_nominal) pilot = run_pilot(problem_, setup_for(0), host_.interrupt, progress);
  // If all of its paths have failed, the noise-free run sets the course, and they are counted
  // later.
  pilot_is_nominal = pilot_is_nominal || pilot.record.ending == Ending::failed;
  if (pilot_is_nominal) pilot = run_pilot(problem_, {problem_.circuit}, host_.interrupt, progress);
}

void Scouting::refine_until_settled(const std::function<void(double)>& progress,
                                    netlist::Diagnostics& diagnostics) {
  const double first_fmax = problem_.fmax;
  double& reltol = problem_.tolerances.relative;
  const double first_reltol = reltol;
  while (is_checkable()) {
    check = check_resolution(problem_, pilot, setup_for(0), host_);
    if (check->reltol >= least_automatic_reltol) {
      reltol = *check->reltol;
    } else if (check->fmax && 2 * *check->fmax * problem_.timing.stop <= most_automatic_intervals) {
      set_bandwidth(problem_, *check->fmax, diagnostics);
    } else {
      break;
    }
    check.reset();
    fly_pilot(progress);
  }
  if (problem_.fmax != first_fmax)
    diagnostics.note(
        {}, fmt::format("fmax was raised from {} to {}", netlist::engineering(first_fmax, "Hz", 3),
                        netlist::engineering(problem_.fmax, "Hz", 3)));
  if (reltol != first_reltol)
    diagnostics.note({},
                     fmt::format("reltol was lowered from {:.2g} to {:.2g}", first_reltol, reltol));
}

}  // namespace hiss::analysis
