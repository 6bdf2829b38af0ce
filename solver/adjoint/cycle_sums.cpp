#include "solver/adjoint/cycle_sums.hpp"

#include <algorithm>
#include <numbers>

#include "numeric/linear_combination.hpp"
#include "solver/adjoint/sdirk.hpp"

namespace hiss::solver {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

std::complex<double> pair_of(const Lanes& values, std::size_t pair) {
  return {values.lane[2 * pair], values.lane[2 * pair + 1]};
}

double sum_of_pair(const Lanes& values, std::size_t pair) {
  return values.lane[2 * pair] + values.lane[2 * pair + 1];
}

}  // namespace

CycleSums::CycleSums(const AdjointTask& task, Cycle cycle, std::span<const double> frequencies,
                     Sidebands sidebands)
    : task_(task),
      processes_(task.tangent.circuit().structure.processes),
      cycle_(cycle),
      frequencies_(frequencies.begin(), frequencies.end()),
      sidebands_(sidebands),
      white_count_(white_process_count(processes_)),
      input_(frequencies.size() * sidebands.count) {
  for (const double frequency : frequencies)
    folded_.push_back(std::remainder(frequency, 1 / cycle.period()));
  for (LaneVector* vector : {&integrals_, &squares_, &variances_, &lowest_})
    vector->resize(processes_.size());
  for (int k = white_count_; k < std::ssize(processes_); ++k) {
    auto family = std::ranges::find(families_, processes_[k], [&](const Family& known) {
      return processes_[known.processes.front()];
    });
    if (family == families_.end()) {
      family = families_.emplace(family);
      for (const ColouredTerm& term :
           coloured_terms(processes_.subspan(k, 1), {task.timing.spacing, task.lowest_frequency})) {
        // This first-order process has a held one's density up to the square of the frequency.
        const double time = term.is_held ? term.period / std::sqrt(12.0) : term.time_constant();
        family->variances.push_back(term.variance * term.time_constant() / time);
        family->rates.push_back(1 / time);
        family->faded.push_back(1);
      }
    }
    family->processes.push_back(k);
    family->to_start.resize(family->to_start.size() + family->rates.size());
    family->to_end = family->to_start;
  }
}

void CycleSums::add(const GainStep& step) {
  const Tangent& tangent = task_.tangent;
  const auto count = static_cast<int>(processes_.size());
  const bool is_impulse = step.kind == GainStep::Kind::impulse;
  const double first_weight = is_impulse ? 0 : (1 - sdirk::gamma) * step.length;
  const double second_weight = is_impulse ? 1 : sdirk::gamma * step.length;
  add_input(step.end - sdirk::gamma * step.length, first_weight, step.first.back());
  add_input(step.end - step.length, second_weight, step.second.back());
  if (step.kind == GainStep::Kind::settling) return;

  // White noise that stands in a sampled signal has the bandwidth of the grid.
  tangent.kernels.add_products(count, first_weight, step.first.data(), step.first.data(),
                               squares_.data());
  tangent.kernels.add_products(count, is_impulse ? 1 / task_.timing.spacing : second_weight,
                               step.second.data(), step.second.data(), squares_.data());
  if (families_.empty()) return;
  assign(tangent.vectors, integrals_, first_weight * step.first + second_weight * step.second);
  add_coloured(step);
}

void CycleSums::add_coloured(const GainStep& step) {
  const Tangent& tangent = task_.tangent;
  for (Family& family : families_) {
    const auto terms = static_cast<int>(family.rates.size());
    steps_.clear();
    for (int term = 0; term < terms; ++term)
      steps_.push_back(smooth_relaxation(family.variances[term], family.rates[term] * step.length));
    for (std::size_t k = 0; k < family.processes.size(); ++k) {
      const int process = family.processes[k];
      tangent.kernels.relax(terms, steps_.data(), integrals_[process], &family.to_start[k * terms],
                            variances_[process]);
      for (int term = 0; term < terms; ++term) {
        Lanes* sum = &family.to_end[k * terms + term];
        if (family.faded[term] > 1e-12)
          tangent.vectors.combine2(1, 1, sum, family.faded[term] * steps_[term].reach,
                                   &integrals_[process], sum);
      }
    }
    for (int term = 0; term < terms; ++term) family.faded[term] *= steps_[term].kept;
  }
  for (std::size_t pair = 0; pair < folded_.size(); ++pair) {
    const double angle = full_turn * folded_[pair] * (step.end - step.length / 2 - cycle_.end);
    const double cosine = std::cos(angle), sine = std::sin(angle);
    for (std::size_t process = white_count_; process < processes_.size(); ++process) {
      const Complex gain = pair_of(integrals_[process], pair);
      lowest_[process].lane[2 * pair] += gain.real() * cosine - gain.imag() * sine;
      lowest_[process].lane[2 * pair + 1] += gain.real() * sine + gain.imag() * cosine;
    }
  }
}

void CycleSums::add_input(double time, double weight, const Lanes& gain) {
  if (sidebands_.count == 0) return;
  const double turns = (time - cycle_.end) / cycle_.period();
  const Complex next = std::polar(1.0, full_turn * turns);
  for (std::size_t pair = 0; pair < frequencies_.size(); ++pair) {
    Complex term = weight * pair_of(gain, pair) *
                   std::polar(1.0, full_turn * turns *
                                       (frequencies_[pair] * cycle_.period() + sidebands_.first));
    for (int k = 0; k < sidebands_.count; ++k, term *= next)
      input_[pair * sidebands_.count + k] += term;
  }
}

CycleSums::Densities CycleSums::at(std::size_t frequency) const {
  const double period = cycle_.period();
  Densities result{.lowest_frequency = std::abs(folded_[frequency])};
  for (std::size_t process = 0; process < processes_.size(); ++process) {
    const LaneVector& sums = std::cmp_less(process, white_count_) ? squares_ : variances_;
    result.by_process.push_back(2 / period * sum_of_pair(sums[process], frequency));
    result.lowest_gains.push_back(std::norm(pair_of(lowest_[process], frequency) / period));
  }
  // z / (1 - z exp(-a T)) = 1 / (1 / z - exp(-a T)), where both terms may be close to 1.
  const double angle = full_turn * folded_[frequency] * period;
  const Complex inverse_less_one(-2 * std::pow(std::sin(angle / 2), 2), -std::sin(angle));
  for (const Family& family : families_) {
    const std::size_t terms = family.rates.size();
    for (std::size_t k = 0; k < family.processes.size(); ++k) {
      const int process = family.processes[k];
      double& density = result.by_process[process];
      for (std::size_t term = 0; term < terms; ++term) {
        const Complex series = pair_of(family.to_end[k * terms + term], frequency) *
                               std::conj(pair_of(family.to_start[k * terms + term], frequency)) /
                               (inverse_less_one - std::expm1(-family.rates[term] * period));
        density += 4 / period * family.variances[term] * series.real();
      }
      density = std::max(density, 0.0);
      if (const auto* held = std::get_if<noise::Held>(&processes_[process]))
        result.held_doubt += std::abs(2 * held->variance() * held->period / period *
                                          sum_of_pair(squares_[process], frequency) -
                                      density);
    }
  }
  for (int k = 0; k < sidebands_.count; ++k)
    result.input_gains.push_back(std::norm(input_[frequency * sidebands_.count + k] / period));
  return result;
}

}  // namespace hiss::solver
