#include "solver/adjoint/phase_keeper.hpp"

#include <algorithm>

#include "solver/adjoint/slope_track.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

/// dq/dt from differences has an error that varies through a cycle, so the scale follows slowly.
constexpr double steps_to_follow = 60;
constexpr std::size_t nodes_between_corrections = 4;
/// A product that is a smaller share of the sum of its terms' sizes says nothing of the phase.
constexpr double least_coherence = 0.05;
/// A twin that is further off than this has lost its meaning, as on the settled part of a path.
constexpr double largest_drift = 1.5;
/// Of the largest unknown, in a step. A signal that moves less is at rest, and its rate is
/// rounding.
constexpr double least_move = 1e-10;

bool can_be_kept(const Functional& functional, const AdjointTask& task) {
  const mna::LaneCircuit& circuit = task.tangent.circuit();
  return !circuit.is_linear() && !reads_time(circuit.equations()) &&
         std::isinf(mna::shortest_delay(circuit.equations())) && functional.windows.empty() &&
         !functional.samples.empty();
}

}  // namespace

int PhaseKeeper::lanes_for(const Functional& functional, const AdjointTask& task) {
  return can_be_kept(functional, task) && functional.samples.size() > 1 ? 2 : 1;
}

PhaseKeeper::PhaseKeeper(const AdjointTask& task, std::span<const Functional> functionals)
    : task_(task),
      path_(task.trajectory),
      functionals_(functionals.begin(), functionals.end()),
      weights_(task.tangent.size()) {
  for (int lane = 0; lane < std::ssize(functionals); ++lane) {
    const Functional& functional = functionals[lane];
    if (!can_be_kept(functional, task)) continue;
    Kept& kept = kept_.emplace_back(Kept{lane, lane});
    if (functional.samples.size() == 1) continue;
    kept.twin = static_cast<int>(functionals_.size());
    functionals_.push_back(
        {.samples = {std::ranges::max(functional.samples, {}, &Functional::Sample::time)},
         .horizon = functional.horizon});
  }
}

double PhaseKeeper::rate_at(const Stimulus::Sample& sample, std::size_t step) const {
  const auto secant = [&](std::size_t k) {
    return (path_.across(k, sample.signal) - path_.across(k - 1, sample.signal)) / path_.length(k);
  };
  // A passage has its weight from the secant, and so moves by just the shift.
  if (sample.is_passage || step < path_.first_node() + 2 ||
      path_.length(step) > 4 * path_.length(step - 1))
    return secant(step);
  const double from_middle = sample.time - path_.times()[step] + path_.length(step) / 2;
  return secant(step) + 2 * from_middle * (secant(step) - secant(step - 1)) /
                            (path_.length(step) + path_.length(step - 1));
}

void PhaseKeeper::take(const Stimulus::Sample& sample) {
  const std::size_t step = path_.step_at(sample.time);
  if (kept_.empty() || step <= path_.first_node()) return;
  const double rate = rate_at(sample, step);
  products_[sample.lane] += sample.weight * rate;
  double size = 0;
  for (const double value : path_.solution(step)) size = std::max(size, std::abs(value));
  if (std::abs(rate) * task_.timing.longest_step <= least_move * size) return;
  if (std::ranges::none_of(kept_, &Kept::has_begun)) last_time_ = sample.time, last_node_ = step;
  for (Kept& kept : kept_) kept.has_begun |= kept.twin == sample.lane;
}

bool PhaseKeeper::sources_move(double from, double to) const {
  return std::ranges::any_of(
      task_.tangent.circuit().equations().drives, [&](const mna::Drive& drive) {
        const mna::Waveform& waveform = drive.waveform;
        return waveform.at(from) != waveform.at(to) || waveform.corner_after(from) < to;
      });
}

bool PhaseKeeper::is_smooth_at(std::size_t node) const {
  constexpr double largest_ratio = 2.5;
  if (node < path_.first_node() + 2 || node + 2 >= path_.size()) return false;
  for (std::size_t step = node - 1; step <= node + 1; ++step) {
    const double ratio = path_.length(step + 1) / path_.length(step);
    if (ratio > largest_ratio || ratio < 1 / largest_ratio) return false;
  }
  const auto next =
      std::ranges::lower_bound(path_.crossings(), node - 1, {}, &Trajectory::Crossing::node);
  return next == path_.crossings().end() || next->node > node + 2;
}

void PhaseKeeper::keep(std::size_t node, const Slopes& slopes,
                       std::initializer_list<LaneVector*> adjoints) {
  if (std::ranges::none_of(kept_, &Kept::has_begun) ||
      node + nodes_between_corrections > last_node_ || !is_smooth_at(node))
    return;
  const double time = path_.times()[node];
  if (time < task_.quiet_from || sources_move(time, std::exchange(last_time_, time))) {
    std::erase_if(kept_, [](const Kept& kept) { return kept.has_begun; });
    return;
  }
  const double following =
      std::min((std::exchange(last_node_, node) - node) / steps_to_follow, 0.2);

  const Tangent& tangent = task_.tangent;
  tangent.vectors.clear(tangent.size(), weights_.data());
  tangent.add_weights(slopes, 1, **adjoints.begin(), weights_);
  const double before = path_.length(node);
  const double after = path_.length(node + 1);
  const auto earlier = path_.solution(node - 1), now = path_.solution(node),
             later = path_.solution(node + 1);
  Lanes products{}, sizes{};
  for (int k = 1; k < tangent.size(); ++k) {
    const double rate =
        ((later[k] - now[k]) * before / after + (now[k] - earlier[k]) * after / before) /
        (before + after);
    for (int lane = 0; lane < lane_count; ++lane) {
      products[lane] += weights_[k][lane] * rate;
      sizes[lane] += std::abs(weights_[k][lane] * rate);
    }
  }

  for (const auto [lane, twin, has_begun] : kept_) {
    const double drift = products[twin] / products_[twin];
    if (!has_begun || std::abs(products[twin]) <= least_coherence * sizes[twin] ||
        !(drift > 1 / largest_drift && drift < largest_drift))
      continue;
    const double scale = 1 + following * (1 / drift - 1);
    const double missing = products_[lane] / products_[twin] - products[lane] / products[twin];
    for (LaneVector* adjoint : adjoints) {
      for (Lanes& value : *adjoint) {
        if (lane != twin) value[lane] = scale * (value[lane] + missing * value[twin]);
        value[twin] *= scale;
      }
    }
  }
}

}  // namespace hiss::solver
