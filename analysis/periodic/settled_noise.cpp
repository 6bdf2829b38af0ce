#include "analysis/periodic/settled_noise.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "analysis/linear_noise/shares.hpp"
#include "analysis/periodic/repetition.hpp"
#include "analysis/resolution/assessment.hpp"
#include "analysis/resolution/work.hpp"
#include "netlist/number.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

using Samples = std::vector<solver::Functional::Sample>;

constexpr double seconds_for_a_curve = 10;
/// Slopes that vary by less than the first share are constant. Up to the second, they are taken to
/// be if they do not repeat.
constexpr double no_variation = 1e-3, slight_variation = 1e-2;
constexpr std::size_t most_samples_per_period = 256;
/// Of the time between edges: what they may gain on their source in a period, and be locked to it.
constexpr double largest_slip = 1e-3;
/// The curve is held against that of so much of the run earlier.
constexpr double look_back = 0.2;

/// How far a change of the signal moves its edge. The rate is that at the edge itself, where the
/// steps around it are alike.
double delay_per_change(const solver::Trajectory& path, std::span<const double> values,
                        double edge) {
  const std::size_t step = path.step_at(edge);
  const auto rate = [&](std::size_t k) { return (values[k] - values[k - 1]) / path.length(k); };
  const auto middle = [&](std::size_t k) { return path.times()[k] - path.length(k) / 2; };
  const std::size_t other = edge > middle(step) ? step + 1 : step - 1;
  if (other < 1 || other >= path.size()) return -1 / rate(step);
  const auto is_near = [](double ratio) { return ratio > 0.4 && ratio < 2.5; };
  if (!is_near(path.length(other) / path.length(step)) || !is_near(rate(other) / rate(step)))
    return -1 / rate(step);
  return -1 /
         std::lerp(rate(step), rate(other), (edge - middle(step)) / (middle(other) - middle(step)));
}

}  // namespace

SettledNoise::SettledNoise(const ResponseSetting& setting, const Probe& probe)
    : setting_(setting), output_{.signal = probe.unknowns, .input = setting.problem.input_drive()} {
  const Problem& problem = setting.problem;
  const Options& options = problem.options;
  const double stop = problem.timing.stop;
  if (free_oscillation(problem, setting.guide))
    throw NoDensity(
        "the phase of a free oscillator drifts without bound, so its spectrum is not "
        "linear in the noise; ask for its jitter");
  if (const std::optional<double> strobe = options.strobe) {
    const double from = record_start(problem);
    samples_in_ = [=](Cycle cycle) {
      Samples samples;
      for (auto k = static_cast<std::int64_t>(std::ceil((cycle.start - from) / *strobe));
           from + k * *strobe < cycle.end; ++k)
        samples.push_back({from + k * *strobe, probe.unknowns, 1, probe.is_direct});
      return samples;
    };
    std::vector<double> periods;
    for (std::size_t k = 1; k <= most_samples_per_period; ++k) periods.push_back(k * *strobe);
    const double last = from + *strobe * (std::floor((stop - from) / *strobe - 0.6) + 0.6);
    settle_on(periods, quiet_time_before(setting.path(), last, 0.2 * *strobe));
    begin(0.5 / *strobe);
    return;
  }
  const double variation = late_variation(setting);
  if (variation > no_variation && !sources_rest(*problem.equations, (1 - look_back) * stop, stop)) {
    try {
      settle_on(driven_periods(setting),
                quiet_time_before(setting.path(), stop, 8 * problem.timing.longest_step));
    } catch (const NoDensity&) {
      if (variation > slight_variation) throw;
    }
  }
  constexpr double most_harmonics = 2e4;
  const double highest = std::max(problem.fmax, options.band.value_or(results::Interval{}).high);
  begin(cycle_ ? std::min(highest, most_harmonics / cycle_->period()) : highest);
}

SettledNoise::SettledNoise(const ResponseSetting& setting, const Probe& probe,
                           const results::Clock& clock)
    : setting_(setting), output_{.signal = probe.unknowns} {
  constexpr std::size_t averaged_periods = 4;
  const solver::Trajectory& path = setting.path();
  const std::span<const double> values = path.signal(&probe - setting.problem.analysed.data());
  const results::Series edges = results::rising_edges(path.times(), values, clock.levels);
  samples_in_ = [=, &path, &probe](Cycle cycle) {
    Samples samples;
    for (const double edge : edges) {
      if (edge > cycle.start && edge < cycle.end)
        samples.push_back(
            {edge, probe.unknowns, delay_per_change(path, values, edge), probe.is_direct, true});
    }
    return samples;
  };
  const std::size_t last = edges.size() - 1;
  const double gap = edges[last] - edges[last - 1];
  output_.is_free = sources_rest(*setting.problem.equations, edges[last - 3], edges[last]);
  if (output_.is_free && (!path.has_solutions() || setting.problem.circuit->is_linear()))
    throw NoDensity("its edges are those of a ringing, which no source keeps up");

  std::vector<double> own, locked;
  std::map<double, double> slips;  // by the locked period
  const std::vector<double> driven =
      output_.is_free ? std::vector<double>() : driven_periods(setting);
  for (std::size_t count = 1; count <= std::min(last / 2, most_samples_per_period); ++count) {
    const std::size_t repeats = std::clamp<std::size_t>(last / 3 / count, 1, averaged_periods);
    const double period = own.emplace_back((edges[last] - edges[last - repeats * count]) / repeats);
    const auto exact = std::ranges::lower_bound(driven, period - largest_slip * gap);
    if (exact == driven.end() || *exact > period + largest_slip * gap) continue;
    locked.push_back(*exact);
    slips[*exact] = std::abs(period - *exact) / gap;
  }
  runs_past_sources_ = !output_.is_free && locked.empty() && !driven.empty() &&
                       !setting.problem.circuit->is_linear();
  output_.is_free |= runs_past_sources_;
  settle_on(locked.empty() ? own : locked,
            quiet_time_before(path, edges[last] - 0.3 * gap, 0.4 * gap));
  if (const auto near = slips.lower_bound((1 - 1e-9) * cycle_.value_or(Cycle{}).period());
      near != slips.end())
    slip_ = near->second;
  output_.samples = samples_in_(cycle_.value_or(Cycle{}));
  begin(0.5 / spacing());
}

void SettledNoise::settle_on(std::span<const double> periods, double end) {
  const std::optional<Repetition> repetition = repetition_among(setting_, periods, end);
  if (!repetition)
    throw NoDensity(
        "the circuit has not settled to a state that repeats. The run must hold two whole periods "
        "of "
        "all that moves its operating point; simulate for longer, or sample paths");
  cycle_ = {end - repetition->period, end};
  repeats_closely_ = repetition->is_close();
}

double SettledNoise::spacing() const {
  return cycle_ && !output_.samples.empty() ? cycle_->period() / output_.samples.size() : 0;
}

void SettledNoise::begin(double highest_frequency) {
  constexpr double share_of_run = 1e-3, share_of_rate = 1e-6;
  const Problem& problem = setting_.problem;
  if (samples_in_ && cycle_) output_.samples = samples_in_(*cycle_);
  double lowest = std::min(share_of_run / problem.timing.stop, problem.lowest_frequency / 30);
  if (cycle_) lowest = std::min(lowest, share_of_rate / cycle_->period());
  if (const auto& band = problem.options.band; band && band->low > 0)
    lowest = std::min(lowest, band->low);
  output_.lowest_frequency = std::pow(10, std::floor(std::log10(lowest) + 1e-9));
  range_ = {output_.lowest_frequency, highest_frequency};
  response_ = response_before(0);
}

std::unique_ptr<Response> SettledNoise::response_before(double shift) const {
  if (!cycle_) return resting_response(setting_, output_, setting_.problem.timing.stop - shift);
  Cycle cycle{cycle_->start - shift, cycle_->end - shift};
  if (output_.is_free && shift > 0) {
    cycle.end = quiet_time_before(setting_.path(), cycle.end, 0.05 * spacing());
    cycle.start = cycle.end - cycle_->period();
  }
  Output output = output_;
  if (samples_in_) output.samples = samples_in_(cycle);
  if (samples_in_ && (output.samples.empty() || output.samples.size() != output_.samples.size()))
    throw NoDensity("its edges do not repeat");
  return cyclic_response(setting_, output, cycle);
}

double SettledNoise::drift_of(const DensityCurve& curve, double shift) const {
  constexpr std::size_t count = 8;
  const std::vector<Density>& points = curve.points();
  const double highest = cycle_ && spacing() == 0 ? 2.5 / cycle_->period() : INFINITY;
  const auto usable =
      std::span(points.begin(), std::ranges::upper_bound(points, highest, {}, &Density::frequency));
  std::vector<const Density*> chosen;
  std::vector<double> frequencies;
  for (std::size_t k = 0; k < count; ++k) {
    const double wanted =
        range_.low * std::pow(usable.back().frequency / range_.low, (k + 0.9) / count);
    chosen.push_back(&*std::ranges::lower_bound(usable, wanted, {}, &Density::frequency));
    frequencies.push_back(chosen.back()->frequency);
  }
  const std::vector<Density> earlier = response_before(shift)->at(frequencies);
  double drift = 0;
  for (std::size_t k = 0; k < count; ++k) {
    if (chosen[k]->whole.total > 0)
      drift =
          std::max(drift, std::abs(std::sqrt(earlier[k].whole.total / chosen[k]->whole.total) - 1));
  }
  return drift;
}

DensityCurve SettledNoise::trace(const std::string& subject, const results::Report& report) {
  const Problem& problem = setting_.problem;
  const auto warn = [&](const std::string& text) { report.warnings.push_back(subject + text); };
  const results::Interval asked = problem.options.band.value_or(range_);
  DensityCurve curve(*response_, range_,
                     {std::max(asked.low, range_.low), std::min(asked.high, range_.high)},
                     problem.options.raise_fmax ? INFINITY : seconds_for_a_curve * work_per_second);
  if (curve.doubt() > 4 * tolerated_error)
    warn(fmt::format(
        " has more detail than hiss could afford to follow, so its integrals may be off by "
        "{:.0f}%; name a narrower band, or give {}",
        50 * curve.doubt(), problem.spelt("fmax", "auto")));
  if (std::ranges::any_of(curve.points(), [&](const Density& point) {
        return point.frequency <= asked.high && point.held_doubt > 0.1 * point.whole.total;
      }))
    warn(
        " is only rough: the circuit is as fast as the samples of a TRNOISE or TRRANDOM source. "
        "Sample paths instead");

  // A slip joins the ends of the period at different phases, which moves a slow mode some times as
  // much.
  constexpr double least_slip = 3e-5, slip_per_loss = 1.0 / 30;
  if (runs_past_sources_) {
    warn(
        " is that of a free oscillator, since its edges keep the pace of no source. What the "
        "sources do to "
        "its phase is left out; if it should lock to one, simulate for longer");
  } else if (slip_ > std::max(least_slip, slip_per_loss * response_->least_loss())) {
    warn(
        " may be wrong at low offsets: its edges still drift against their source. Simulate for "
        "longer");
  }

  const double room = (cycle_ ? cycle_->start : problem.timing.stop) - earliest_slopes(setting_);
  double shift = std::min(look_back * problem.timing.stop, room);
  if (cycle_) shift = cycle_->period() * std::max(std::floor(shift / cycle_->period()), 1.0);
  if (!setting_.path().has_solutions() && !output_.samples.empty() &&
      !output_.samples.front().is_passage)
    return curve;
  double drift = INFINITY;
  try {
    if (shift <= room) drift = drift_of(curve, shift);
  } catch (const NoDensity&) {
    // It had not even begun to settle.
  }
  const std::string earlier = netlist::engineering(shift, "s", 3) + " earlier";
  if (drift > 2 * tolerated_error) {
    warn(fmt::format(
        " is that of the end of the run, and the circuit may not have settled: {}. "
        "Simulate for longer",
        std::isinf(drift)
            ? "there is none to compare with " + earlier
            : fmt::format("{}, it differs by {:.2g} dB", earlier, 20 * std::log10(1 + drift))));
  } else if (cycle_ && !repeats_closely_) {
    warn(fmt::format(
        " takes the circuit to repeat every {}, and some part of it does not. Simulate for "
        "longer, or sample paths",
        netlist::engineering(cycle_->period(), "s", 4)));
  }
  return curve;
}

results::Table parts_table(const Problem& problem, const DensityCurve& curve,
                           const std::string& subject) {
  constexpr std::size_t most_elements = 6;
  constexpr double least_peak = 0.01;
  std::map<std::string, results::Series> elements, mechanisms;
  const std::size_t rows = curve.points().size();
  for (std::size_t row = 0; row < rows; ++row) {
    const std::vector<results::Share> shares =
        shares_of(problem, curve.points()[row].whole.by_process);
    for (const results::Share& one : shares) {
      if (one.share > least_peak / 100)
        elements.try_emplace(one.name, rows).first->second[row] = one.share;
    }
    for (const results::Share& one : results::by_mechanism(shares))
      mechanisms.try_emplace(one.name + " noise", rows).first->second[row] = one.share;
  }
  results::Table table{"noise_parts", subject, {{"frequency", "Hz", curve.frequencies()}}};
  for (const auto* group : {&elements, &mechanisms}) {
    std::vector<results::Column> columns;
    for (const auto& [name, shares] : *group) {
      if (std::ranges::max(shares) > least_peak) columns.push_back({name, "", shares});
    }
    std::ranges::stable_sort(columns, std::greater{}, [](const results::Column& column) {
      return std::ranges::max(column.values);
    });
    columns.resize(std::min(columns.size(), most_elements));
    table.columns.insert(table.columns.end(), columns.begin(), columns.end());
  }
  return table;
}

}  // namespace hiss::analysis
