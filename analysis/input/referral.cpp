// A gain comes from noise-free lanes with the source a little higher and lower. Their offsets span
// many decades, so that some are clear both of rounding and of the circuit's curvature.
#include "analysis/input/referral.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/input/offsets.hpp"
#include "analysis/input/threshold.hpp"
#include "analysis/periodic/linear_spectrum.hpp"
#include "analysis/running/lane_path.hpp"
#include "analysis/running/reporting.hpp"
#include "netlist/number.hpp"
#include "results/analyses/margins.hpp"

namespace hiss::analysis {
namespace {

constexpr int rung_count = 16;
/// Three rungs in a row must agree on a gain to this.
constexpr double gain_agreement = 0.01;
/// The gain over an offset of the noise's own size may differ by this.
constexpr double tolerated_curvature = 0.25;

/// One number, with the source lower and higher by each offset of the ladder.
struct Ladder {
  std::array<double, rung_count> lower{}, higher{};
};

/// For the probes at the stop time, and then for the measures.
std::vector<Ladder> climb(const Problem& problem, const Course& course,
                          std::span<const double> offsets, solver::Interrupt interrupt) {
  constexpr int rungs_per_block = numeric::lane_count / 2;
  const Problem ends = with_end_rows_only(problem);
  const std::vector<double> times = analysed_times(problem, course);
  const std::size_t probes = problem.probes.size();
  std::vector<Ladder> ladders(probes + problem.netlist().measures.size());
  for (int first = 0; first < rung_count; first += rungs_per_block) {
    Lanes own;
    for (int lane = 0; lane < numeric::lane_count; ++lane)
      own[lane] = (lane % 2 == 0 ? -1 : 1) * offsets[first + lane / 2];
    const BlockRecord record = run_block(ends, {course.schedule, course.step_control},
                                         offset_setup(problem, own), interrupt);
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      std::vector<double> values(ladders.size(), NAN);
      if (record.ending == Ending::finished && numeric::has_lane(record.sound_lanes(), lane))
        values = final_numbers(problem, times, record, lane);
      for (std::size_t k = 0; k < ladders.size(); ++k)
        (lane % 2 == 0 ? ladders[k].lower : ladders[k].higher).at(first + lane / 2) = values[k];
    }
  }
  return ladders;
}

class GainReader {
 public:
  GainReader(const Problem& problem, std::span<const double> offsets, const results::Report& report)
      : problem_(problem), offsets_(offsets), report_(report) {}

  /// What was not asked for by name gets no number if that is in doubt, and no warning.
  [[nodiscard]] results::Referral refer(const std::string& name, const Ladder& ladder,
                                        const results::Estimate& sigma, bool is_named) const {
    const auto excuse = [&](const std::string& reason) {
      return results::Referral{
          .reason = is_named ? report_.excuse("input-referred noise of " + name, reason) : reason};
    };
    const std::optional<std::size_t> rung = steadiest_rung(ladder);
    if (!rung)
      return excuse(fmt::format("it does not follow the level of {}, or not smoothly",
                                problem_.options.input));
    const double gain = gain_at(ladder, *rung);
    results::Estimate noise = sigma;
    noise.value /= std::abs(gain);
    if (auto& interval = noise.interval)
      interval = {interval->low / std::abs(gain), interval->high / std::abs(gain)};
    if (!is_linear(ladder, *rung, noise.value)) {
      const std::string doubt =
          fmt::format("it is not linear in {} over {}", problem_.options.input,
                      netlist::engineering(noise.value, input_unit(problem_), 3));
      if (!is_named) return excuse(doubt);
      report_.warnings.push_back(
          fmt::format("the input-referred noise of {} may mean nothing: {}. For a circuit that "
                      "decides, measure a "
                      "condition",
                      name, doubt));
    }
    return {noise, gain};
  }

 private:
  [[nodiscard]] double gain_at(const Ladder& ladder, std::size_t rung) const {
    return (ladder.higher.at(rung) - ladder.lower.at(rung)) / (2 * offsets_[rung]);
  }

  /// The lowest stretch on which the gain holds, and within it the best rung.
  [[nodiscard]] std::optional<std::size_t> steadiest_rung(const Ladder& ladder) const {
    std::optional<std::size_t> best;
    double least = gain_agreement;
    for (std::size_t rung = 1; rung + 1 < rung_count; ++rung) {
      const double gain = gain_at(ladder, rung);
      const double miss = std::abs(gain_at(ladder, rung - 1) / gain - 1) +
                          std::abs(gain_at(ladder, rung + 1) / gain - 1);
      if (best && !(miss < gain_agreement)) break;
      if (miss < least) best = rung, least = miss;
    }
    return best;
  }

  [[nodiscard]] bool is_linear(const Ladder& ladder, std::size_t steady, double noise) const {
    const std::size_t rung =
        std::ranges::min_element(
            offsets_, {}, [&](double offset) { return std::abs(std::log(offset / noise)); }) -
        offsets_.begin();
    if (rung <= steady || noise == 0) return true;
    const double centre = std::midpoint(ladder.lower.at(steady), ladder.higher.at(steady));
    const double expected = gain_at(ladder, steady) * offsets_[rung];
    return std::abs((ladder.higher.at(rung) - centre) / expected - 1) < tolerated_curvature &&
           std::abs((centre - ladder.lower.at(rung)) / expected - 1) < tolerated_curvature &&
           (noise < 3 * offsets_.back() || problem_.circuit->is_linear());
  }

  const Problem& problem_;
  std::span<const double> offsets_;
  const results::Report& report_;
};

void refer_numbers(const Problem& problem, Resolver& resolver, solver::Interrupt interrupt,
                   const results::Report& report) {
  const std::vector<double> offsets = offset_ladder(problem, rung_count);
  const std::vector<Ladder> ladders = climb(problem, resolver.pilot().course, offsets, interrupt);
  const GainReader reader(problem, offsets, report);
  results::Findings& findings = report.findings;
  // A signal is the subject only if nothing else is.
  const bool signals_are_asked =
      !problem.has_default_probes && findings.measures.empty() && findings.spectra.empty();
  for (std::size_t k = 0; k < findings.signals.size(); ++k) {
    results::SignalFinding& signal = findings.signals[k];
    if (signal.sigma)
      signal.input = reader.refer(signal.name, ladders[k], *signal.sigma, signals_are_asked);
  }
  for (std::size_t k = 0; k < findings.measures.size(); ++k) {
    results::MeasureFinding& measure = findings.measures[k];
    if (results::yields_truth(problem.netlist().measures[k])) {
      refer_condition(problem, resolver, k, interrupt, report);
    } else if (measure.sigma) {
      measure.input = reader.refer("the measure " + measure.name,
                                   ladders[problem.probes.size() + k], *measure.sigma, true);
    }
  }
}

}  // namespace

void refer_to_input(const Problem& problem, Resolver& resolver, const Host& host, Outcome& outcome,
                    netlist::Diagnostics& diagnostics) {
  if (problem.options.input.empty() || outcome.status != Status::done) return;
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    try {
      refer_numbers(problem, resolver, host.interrupt, report);
    } catch (const std::invalid_argument& reason) {
      report.warnings.push_back(fmt::format("signals and measures are not referred to {}: {}",
                                            problem.options.input, reason.what()));
    }
    const ResponseSetting setting{problem, resolver.linear_circuit().tangent(), resolver.guide(),
                                  host.interrupt};
    for (std::size_t k = 0; k < report.findings.spectra.size() && problem.kind == RunKind::paths;
         ++k)
      refer_sampled_spectrum(setting, problem.analysed_probe(problem.options.spectra[k]),
                             report.findings.spectra[k], report);
  });
  if (host.is_interrupted()) outcome.status = Status::interrupted;
}

}  // namespace hiss::analysis
