// Densities of a circuit whose slopes repeat. Eight frequencies take two passes over one period:
// the first finds what the output's weights leave behind, and the second, from the adjoint that
// repeats, gathers the gains.
#include <algorithm>
#include <numbers>
#include <set>

#include "analysis/periodic/period_map.hpp"
#include "analysis/resolution/work.hpp"
#include "solver/adjoint/cycle_sums.hpp"

namespace hiss::analysis {
namespace {

using solver::CycleSums;

constexpr double radians_per_turn = 2 * std::numbers::pi;
constexpr double steps_per_tone = 30;
/// A mode that grows by more than this in a period is no error of the steps.
constexpr double most_growth_per_period = 1.005;

std::vector<double> instants_of(const Output& output) {
  std::vector<double> instants;
  instants.reserve(output.samples.size());
  for (const solver::Functional::Sample& sample : output.samples) instants.push_back(sample.time);
  return instants;
}

class CyclicResponse final : public Response {
 public:
  CyclicResponse(const ResponseSetting& setting, const Output& output, Cycle cycle)
      : problem_(setting.problem),
        output_(output),
        cycle_(cycle),
        fundamental_(1 / cycle.period()),
        task_(adjoint_task(problem_, setting.tangent, setting.guide, setting.interrupt)),
        tail_(problem_, output.lowest_frequency),
        adjoint_(task_, cycle, instants_of(output), output.input) {
    choose_steps();
    if (output.input != nullptr) choose_sideband();
  }

  std::vector<Density> at(std::span<const double> frequencies) override {
    std::vector<Density> densities;
    while (!frequencies.empty()) {
      // The highest share a pass, as their steps are the shortest.
      const auto batch =
          frequencies.first((frequencies.size() - 1) % CycleSums::most_frequencies + 1);
      const CycleSums sums = sums_at(batch, {sideband_, output_.input != nullptr ? 1 : 0});
      for (std::size_t k = 0; k < batch.size(); ++k)
        densities.push_back(density_of(batch[k], sums.at(k)));
      frequencies = frequencies.subspan(batch.size());
    }
    return densities;
  }

  [[nodiscard]] std::vector<double> landmarks(results::Interval range,
                                              results::Interval band) const override {
    constexpr double least_lasting = 0.5, offset_ratio = 4;
    constexpr int usual_harmonics = 3, most_band_harmonics = 8;
    const mna::Structure& structure = problem_.circuit->structure;
    double narrowest =
        std::ssize(structure.noise) > structure.white_count ? range.low : fundamental_ / 20;
    std::vector<double> offsets;
    for (const std::complex<double> multiplier : map_->multipliers()) {
      if (std::abs(multiplier) < least_lasting) continue;
      const double width =
          std::abs(std::log(std::abs(multiplier))) * fundamental_ / radians_per_turn;
      const double centre = std::arg(multiplier) * fundamental_ / radians_per_turn;
      narrowest = std::min(narrowest, std::max(width / 2, range.low));
      if (centre > 0) offsets.insert(offsets.end(), {centre, centre - width, centre + width});
    }
    for (int k = 0; narrowest * std::pow(offset_ratio, k) < fundamental_ / 2; ++k)
      offsets.push_back(narrowest * std::pow(offset_ratio, k));

    std::set<double> harmonics;
    for (int k = 0; k <= usual_harmonics; ++k) harmonics.insert(k);
    for (int k = 0; k < most_band_harmonics && band.low + k * fundamental_ <= band.high; ++k)
      harmonics.insert(std::round(band.low / fundamental_) + k);
    std::vector<double> marks;
    for (const double harmonic : harmonics) {
      for (const double offset : offsets)
        marks.insert(marks.end(),
                     {harmonic * fundamental_ - offset, harmonic * fundamental_ + offset});
    }
    return marks;
  }

  [[nodiscard]] double work() const override { return adjoint_.work() * work_per_step(problem_); }
  [[nodiscard]] double input_shift() const override { return sideband_ * fundamental_; }
  [[nodiscard]] double least_loss() const override {
    double least = 1;
    for (const std::complex<double> multiplier : map_->multipliers())
      least = std::min(least, std::abs(multiplier - 1.0));
    return least;
  }
  [[nodiscard]] std::optional<double> phase_error() const override {
    return output_.is_free ? std::optional(map_->phase_error()) : std::nullopt;
  }

 private:
  /// The real and the imaginary part of the output's transform over the cycle, for each frequency.
  [[nodiscard]] std::vector<solver::Functional> tones(std::span<const double> frequencies) const {
    std::vector<solver::Functional> functionals;
    const auto count = static_cast<double>(output_.samples.size());
    for (const double frequency : frequencies) {
      for (const double phase : {0.0, std::numbers::pi / 2}) {
        const auto tone = [=, end = cycle_.end](double time) {
          return std::cos(radians_per_turn * frequency * (time - end) + phase);
        };
        solver::Functional& functional =
            functionals.emplace_back(solver::Functional{output_.samples});
        if (count == 0)
          functional.windows.push_back({output_.signal, cycle_.start, cycle_.end, tone});
        for (std::size_t k = 0; k < functional.samples.size(); ++k) {
          const double spacing = cycle_.period() / count;
          functional.samples[k].weight *=
              spacing * tone(output_.samples.front().time + k * spacing);
        }
      }
    }
    return functionals;
  }

  void go_back(LaneVector& adjoint, const solver::CycleAdjoint::Pass& pass) {
    if (!adjoint_.go_back(adjoint, pass)) throw NoDensity("the linearised equations are singular");
  }

  /// At the cycle's end.
  LaneVector repeating_adjoint(std::span<const double> frequencies,
                               const solver::CycleAdjoint::Pass& pass) {
    LaneVector adjoint(task_.tangent.size());
    go_back(adjoint, pass);
    std::vector<double> angles;
    for (const double frequency : frequencies)
      angles.push_back(radians_per_turn * std::remainder(frequency / fundamental_, 1));
    map_->solve(adjoint, angles);
    return adjoint;
  }

  CycleSums sums_at(std::span<const double> frequencies, CycleSums::Sidebands sidebands) {
    const std::vector<solver::Functional> functionals = tones(frequencies);
    solver::CycleAdjoint::Pass pass{functionals};
    if (output_.samples.empty()) pass.longest_step = 1 / (steps_per_tone * frequencies.back());
    LaneVector adjoint = repeating_adjoint(frequencies, pass);
    CycleSums sums(task_, cycle_, frequencies, sidebands);
    pass.listener = [&](const solver::GainStep& step) { sums.add(step); };
    go_back(adjoint, pass);
    return sums;
  }

  [[nodiscard]] Density density_of(double frequency, const CycleSums::Densities& found) const {
    Density density{frequency, {found.by_process}, {found.by_process}};
    for (int process = 0; process < std::ssize(found.by_process); ++process)
      density.whole.by_process[process] +=
          found.lowest_gains[process] * tail_.excess(process, found.lowest_frequency);
    add_up(density);
    density.input_gain = found.input_gains.empty() ? 0 : found.input_gains.front();
    density.held_doubt = found.held_doubt;
    return density;
  }

  /// Frequencies that stand for all others.
  [[nodiscard]] std::vector<double> typical_frequencies() const {
    std::vector<double> frequencies{std::min(output_.lowest_frequency, 1e-4 * fundamental_)};
    for (const double share : {1e-3, 1e-2, 0.1, 0.3, 0.49, 0.97, 1.9})
      frequencies.push_back(share * fundamental_);
    return frequencies;
  }

  void renew_map() {
    map_.emplace(task_.tangent, adjoint_);
    if (!output_.is_free) return;
    const solver::Trajectory& path = task_.trajectory;
    const std::size_t step = path.step_at(cycle_.end);
    LaneVector rates(task_.tangent.size()), charge_rates(rates.size());
    for (std::size_t k = 0; k < rates.size(); ++k)
      rates[k][0] = (path.solution(step)[k] - path.solution(step - 1)[k]) / path.length(step);
    task_.tangent.add_charges(adjoint_.slopes_at_end(), 1, rates, charge_rates);
    map_->hold_phase(lane_of(charge_rates, 0));
  }

  void choose_steps() {
    constexpr int most_step_rounds = 3;
    const std::vector<double> frequencies = typical_frequencies();
    const std::vector<solver::Functional> functionals = tones(frequencies);
    for (int round = 0;; ++round) {
      renew_map();
      const LaneVector adjoint = repeating_adjoint(frequencies, {functionals});
      const std::size_t steps = adjoint_.step_count();
      if (round == most_step_rounds) break;
      if (!adjoint_.refine(adjoint, functionals) || !adjoint_.refine(map_->lasting_modes(), {}))
        throw NoDensity("the linearised equations need too many steps in a period");
      if (adjoint_.step_count() == steps) break;
    }
    if (std::ranges::any_of(map_->multipliers(), [](std::complex<double> multiplier) {
          return std::abs(multiplier) > most_growth_per_period;
        }))
      throw NoDensity("the circuit is unstable: a disturbance grows from period to period");
  }

  /// That of the largest gain, as in a mixer; but the output's own frequency if that comes near.
  void choose_sideband() {
    constexpr double clear_lead = 2;
    const int reach = std::clamp(static_cast<int>(adjoint_.step_count() / 16), 2, 256);
    std::vector<double> frequencies = typical_frequencies();
    if (const auto& band = problem_.options.band)
      frequencies = {std::lerp(band->low, band->high, 0.1), std::lerp(band->low, band->high, 0.7)};
    const CycleSums sums = sums_at(frequencies, {-reach, 2 * reach + 1});
    std::vector<double> gains(2 * reach + 1);
    for (std::size_t k = 0; k < frequencies.size(); ++k)
      std::ranges::transform(gains, sums.at(k).input_gains, gains.begin(), std::ranges::max);
    const double enough = std::ranges::max(gains) / clear_lead;
    for (int k = reach; k >= 0; --k) {
      const int better = gains[reach + k] > 1.02 * gains[reach - k] ? k : -k;
      if (gains[reach + better] >= enough) sideband_ = better;
    }
  }

  const Problem& problem_;
  Output output_;
  Cycle cycle_;
  double fundamental_;
  solver::AdjointTask task_;
  FlickerTail tail_;
  solver::CycleAdjoint adjoint_;
  std::optional<PeriodMap> map_;
  int sideband_ = 0;
};

}  // namespace

std::unique_ptr<Response> cyclic_response(const ResponseSetting& setting, const Output& output,
                                          Cycle cycle) {
  if (setting.problem.has_lines())
    throw NoDensity("the linear analysis of a cycle does not take transmission lines");
  return std::make_unique<CyclicResponse>(setting, output, cycle);
}

}  // namespace hiss::analysis
