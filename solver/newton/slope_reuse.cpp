#include "solver/newton/slope_reuse.hpp"

#include <algorithm>

#include "mna/compiled/device.hpp"

namespace hiss::solver {
namespace {

/// Of the lanes' standard deviation. The first is Newton's own tolerance. The second is for the
/// part that follows the noise, and so changes a sigma by about half as much.
constexpr double allowed_slope_error = 0.0175, allowed_gain_error = 0.005;
constexpr int longest_slope_life = 32;  // steps
constexpr int longest_rest = 64;        // steps
constexpr double largest_reach_growth = 2;
/// V. Within the first, not even a junction's slope changes by more than Newton's tolerance.
constexpr double shortest_reach = 4e-4, longest_reach = 0.05;

/// A law that may jump, or that reads the time, can change its slopes while no unknown moves.
bool slopes_follow_unknowns(const mna::LaneCircuit& circuit) {
  const mna::Equations& equations = circuit.equations();
  return !circuit.varied && !circuit.controls.empty() && equations.behaviours.empty() &&
         std::ranges::none_of(equations.devices, mna::reads_time) &&
         std::ranges::none_of(circuit.controls, [](const auto& one) { return one.jumpiness > 0; });
}

}  // namespace

SlopeReuse::SlopeReuse(Engine& engine)
    : engine_(engine), is_possible_(slopes_follow_unknowns(engine.circuit)) {
  if (!is_possible_) return;
  // A supply's current is solved for only if it is probed, and no probe may change a path.
  std::vector<bool> is_watched(engine.size, true);
  for (const int current : engine.circuit.structure.tie_current) is_watched[current] = false;
  for (int unknown = 1; unknown < engine.size; ++unknown) {
    if (is_watched[unknown]) watched_.push_back(unknown);
  }
  drifts_.resize(watched_.size());
  reach_.resize(watched_.size(), 0.0);
  stale_update_.resize(engine.size);
}

bool SlopeReuse::has_factors() const {
  return version_ == engine_.assembly.jacobian_version() && version_ == engine_.factored_version &&
         engine_.singular_lanes == 0;
}

Drift SlopeReuse::between(const LaneVector& x, const LaneVector& reference) const {
  return {static_cast<int>(watched_.size()), watched_.data(), x.data(), reference.data()};
}

LaneMask SlopeReuse::load(Point& point, const LaneVector& previous, Iteration iteration,
                          const LaneVector& known, const Point& origin, bool may_reuse) {
  is_checking_ = false;
  if (may_reuse) checked_.reset(), has_renewed_ = false;
  if (!is_possible_ || rest_ > 0) return engine_.load(point, previous, iteration, known, origin);

  if (may_reuse && has_factors()) {
    const Drift drift = between(point.x, where_);
    if (age_ + 1 < longest_slope_life && kernels_.is_within(drift, reach_.data()) &&
        engine_.load(point, previous, iteration, known, origin, mna::Slopes::kept) == 0) {
      ++engine_.counters.steps_on_kept_slopes;
      return 0;
    }
    is_checking_ = true;
    kernels_.measure(drift, drifts_.data());
    engine_.assembly.set_jacobian_aside();  // the factors still read it
  }
  const LaneMask limited = engine_.load(point, previous, iteration, known, origin);
  version_ = limited == 0 ? engine_.assembly.jacobian_version() : -1;
  where_ = point.x;
  has_renewed_ = true;
  return limited;
}

NonlinearSystem::Trouble SlopeReuse::solve_linear(LaneMask limited, LaneVector& update) {
  if (is_checking_) {
    const StageTimer timer(engine_.counters, Stage::lu);
    engine_.linear->solve(engine_.residual.data(), stale_update_.data());
  }
  const NonlinearSystem::Trouble trouble = engine_.solve_linear(limited, update);
  if (is_checking_) checked_ = kernels_.relative_error(between(stale_update_, update));
  return trouble;
}

void SlopeReuse::commit() {
  rest_ = std::max(rest_ - 1, 0);
  if (checked_) learn(*std::exchange(checked_, std::nullopt));
  age_ = std::exchange(has_renewed_, false) ? 0 : age_ + 1;
}

void SlopeReuse::learn(RelativeError checked) {
  const auto [whole, gain] = checked;
  const double error = std::max(whole / allowed_slope_error, gain / allowed_gain_error);
  const double growth = 1 / std::max(error, 1 / largest_reach_growth);
  // The drift that noise makes varies from check to check, so a reach that held is kept in part.
  const double kept_share = growth > 1 ? 0.8 : 0;
  for (std::size_t k = 0; k < reach_.size(); ++k) {
    const double reach = std::max({shortest_reach, growth * drifts_[k], kept_share * reach_[k]});
    reach_[k] = std::min(reach, longest_reach);
  }
  const bool was_in_vain = age_ == 0 && growth < largest_reach_growth;
  rest_ = was_in_vain ? next_rest_ : 0;
  next_rest_ = was_in_vain ? std::min(2 * next_rest_, longest_rest) : 1;
}

}  // namespace hiss::solver
