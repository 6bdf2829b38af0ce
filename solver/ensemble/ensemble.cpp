#include "solver/ensemble/ensemble.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "netlist/number.hpp"
#include "solver/advice.hpp"
#include "solver/ensemble/block_queue.hpp"
#include "solver/ensemble/checkpoints.hpp"
#include "solver/ensemble/resolution.hpp"
#include "solver/ensemble/sampling.hpp"
#include "solver/reporting.hpp"
#include "solver/threads.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

/// The pilot and the noise-free run, in blocks, for the progress report.
constexpr double pilot_weight = 2;
constexpr double nominal_weight = 1;
/// --fmax auto stops at this many intervals, and at this tolerance.
constexpr double most_automatic_intervals = 4e6;
constexpr double least_automatic_reltol = 1e-9;
/// Fewer paths say too little of the tails for an interval to stop on.
constexpr std::int64_t least_paths_for_precision = 64;
constexpr std::int64_t most_quantile_blocks = 4096;

class Ensemble {
 public:
  Ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics)
      : problem_(problem),
        options_(problem.options),
        host_(host),
        diagnostics_(diagnostics),
        first_block_(options_.first_path / lane_count),
        end_block_(problem.paths == 0 ? first_block_
                                      : numeric::blocks_for(options_.first_path + problem.paths)) {}

  Outcome run() {
    if (is_sampled()) warn_of_moving_corners(*setup_for(0).circuit, diagnostics_);
    fly_pilot();
    if (options_.raise_fmax) refine_until_settled();
    warn_of_lost_jitter(problem_, pilot_.lost_jitter, diagnostics_);
    PathAnalyses analyses(problem_);
    Tally tally(shape(), analyses);

    // Measurements need the noise-free run first. Without them, it runs beside the blocks, and an
    // interruption waits for it, since the blocks that are done make no result without it.
    const auto run_nominal = [&] {
      const bool is_needed = pilot_.record.ending == Ending::finished;
      if (!pilot_is_nominal_ && (host_.is_first_rank() || !analyses.empty()))
        nominal_ =
            run_block(problem_, pilot_.course, {problem_.circuit}, is_needed ? Host{} : host_);
    };
    const auto run_check = [&] {
      if (!check_ && is_checkable())
        check_ = check_resolution(problem_, pilot_, setup_for(0), host_);
    };
    if (analyses.empty()) {
      side_by_side({run_nominal, run_check, [&] { gather(tally, pilot_.record); }});
    } else {
      side_by_side({run_nominal, run_check});
      if (nominal().ending == Ending::finished) analyses.begin(pilot_.course, nominal());
      gather(tally, nominal());
    }
    return conclude(tally);
  }

 private:
  [[nodiscard]] bool is_sampled() const { return options_.variation == Variation::sampling; }
  [[nodiscard]] const BlockRecord& nominal() const {
    return pilot_is_nominal_ ? pilot_.record : nominal_;
  }
  [[nodiscard]] bool is_checkable() const {
    return noise_ && !pilot_is_nominal_ && pilot_.record.ending == Ending::finished &&
           host_.is_first_rank();
  }

  [[nodiscard]] BlockSetup setup_for(std::int64_t block) const {
    BlockSetup setup = is_sampled() ? sampled_setup(problem_, block) : BlockSetup{problem_.circuit};
    setup.block = block;
    setup.noise = noise_ ? &*noise_ : nullptr;
    return setup;
  }

  void report(double blocks_done) const {
    host_.report(blocks_done / (pilot_weight + (problem_.paths > 0 ? nominal_weight : 0) +
                                (end_block_ - first_block_)));
  }

  void fly_pilot() {
    if (problem_.paths > 0 && problem_.has_noise()) {
      noise_ = problem_.noise_plan();
    }
    const auto progress = [&](double share) { report(pilot_weight * share); };
    pilot_is_nominal_ = problem_.paths == 0 || (!noise_ && !is_sampled());
    if (!pilot_is_nominal_) pilot_ = run_pilot(problem_, setup_for(0), host_, progress);
    // If all of its paths have failed, the noise-free run sets the course, and they are counted
    // later.
    pilot_is_nominal_ = pilot_is_nominal_ || pilot_.record.ending == Ending::failed;
    if (pilot_is_nominal_) pilot_ = run_pilot(problem_, {problem_.circuit}, host_, progress);
  }

  void refine_until_settled() {
    const double first_fmax = problem_.fmax;
    double& reltol = problem_.tolerances.relative;
    const double first_reltol = reltol;
    while (noise_ && !pilot_is_nominal_ && pilot_.record.ending == Ending::finished) {
      check_ = check_resolution(problem_, pilot_, setup_for(0), host_);
      if (check_->reltol >= least_automatic_reltol) {
        reltol = *check_->reltol;
      } else if (check_->fmax &&
                 2 * *check_->fmax * problem_.timing.stop <= most_automatic_intervals) {
        set_bandwidth(problem_, *check_->fmax, diagnostics_);
      } else {
        break;
      }
      check_.reset();
      fly_pilot();
    }
    if (problem_.fmax != first_fmax)
      diagnostics_.note({}, fmt::format("fmax was raised from {} to {}",
                                        netlist::engineering(first_fmax, "Hz", 3),
                                        netlist::engineering(problem_.fmax, "Hz", 3)));
    if (reltol != first_reltol)
      diagnostics_.note(
          {}, fmt::format("reltol was lowered from {:.2g} to {:.2g}", first_reltol, reltol));
  }

  [[nodiscard]] results::EnsembleShape shape() const {
    results::EnsembleShape shape{pilot_.record.times.size(), problem_.probes.size(),
                                 options_.first_path, options_.kept_paths};
    const double per_block = std::max<double>(shape.cells(), 1) * results::quantile_bytes_per_cell;
    if (!options_.quantile_levels.empty()) {
      shape.quantile_blocks = std::clamp<std::int64_t>(
          static_cast<std::int64_t>(options_.memory_budget / 8 / per_block), 1,
          most_quantile_blocks);
    }
    return shape;
  }

  [[nodiscard]] LaneMask wanted_lanes(std::int64_t block) const {
    LaneMask lanes = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
      const std::int64_t place = block * lane_count + lane - options_.first_path;
      if (place >= 0 && place < problem_.paths) lanes |= 1U << lane;
    }
    return lanes;
  }

  [[nodiscard]] BlockYield compute(std::int64_t block, const PathAnalyses& analyses) const {
    // Without noise or tolerances, every block is the pilot's.
    const bool is_pilot = pilot_is_nominal_ ? !noise_ && !is_sampled() : block == 0;
    const BlockRecord own =
        is_pilot ? BlockRecord{} : run_block(problem_, pilot_.course, setup_for(block), host_);
    const BlockRecord& record = is_pilot ? pilot_.record : own;
    if (record.ending == Ending::interrupted) return {};

    const LaneMask wanted = wanted_lanes(block);
    BlockYield yield{.is_complete = true, .paths = std::popcount(wanted), .counters = own.counters};
    for (Failure failure : record.failures) {
      if (!numeric::has_lane(wanted, static_cast<int>(failure.path))) continue;
      failure.path += block * lane_count;
      yield.failures.push_back(std::move(failure));
    }
    yield.counters.is_timed = options_.profile;
    const StageTimer timer(yield.counters, Stage::statistics);
    yield.summary =
        results::summarise_block(shape(), block, wanted & record.sound_lanes(), record.stored);
    yield.observations = analyses.observe(record, wanted & record.sound_lanes());
    return yield;
  }

  /// The widest interval on a sigma at the stop time, as a share of that sigma.
  [[nodiscard]] double imprecision(const Tally& tally) const {
    if (tally.statistics.count() < least_paths_for_precision) return INFINITY;
    double widest = 0;
    for (std::size_t k = 0; k < problem_.probes.size(); ++k) {
      const results::SampleMoments& moments = tally.statistics.at_end(k);
      const double sigma = std::sqrt(moments.variance());
      if (sigma <= 1e-13 * std::abs(moments.mean())) continue;  // rounding, which never settles
      widest = std::max(widest, moments.sigma_interval().high / sigma - 1);
    }
    return widest;
  }

  [[nodiscard]] bool wants_more(const Tally& tally) const {
    if (!options_.precision) {
      report(pilot_weight + nominal_weight + tally.blocks);
      return true;
    }
    const double ratio = *options_.precision / imprecision(tally);
    host_.report(std::min(std::max(ratio * ratio, 1.0 * tally.paths / problem_.paths), 1.0));
    return ratio < 1;
  }

  /// Runs the blocks, unless `guide` did not reach the stop time.
  void gather(Tally& tally, const BlockRecord& guide) {
    const bool can_run = problem_.paths > 0 && guide.ending == Ending::finished &&
                         pilot_.record.ending == Ending::finished;
    std::optional<Checkpoints> checkpoints;
    if (can_run && host_.is_first_rank()) checkpoints.emplace(problem_, tally, diagnostics_);

    const auto work = [&](std::int64_t block) {
      return can_run ? compute(block, tally.analyses) : BlockYield{};
    };
    const auto take = [&](BlockYield yield) {
      const bool is_partial = !numeric::has_lane(wanted_lanes(yield.summary.block), lane_count - 1);
      checkpoints->add(std::move(yield), is_partial);
      return wants_more(tally) && !host_.is_interrupted();
    };
    const std::int64_t first = first_block_ + tally.blocks;
    work_through({first, can_run && wants_more(tally) ? end_block_ : first, work, take,
                  fingerprint_of(problem_)},
                 host_);
    is_cut_short_ = checkpoints && first_block_ + tally.blocks < end_block_ && wants_more(tally);
    if (checkpoints) checkpoints->finish(is_cut_short_);
  }

  void report_failures(const Tally& tally, Outcome& outcome) {
    constexpr std::size_t most_shown = 5;
    if (tally.failed_paths == 0) return;
    if (outcome.status == Status::done) outcome.status = Status::failed;
    for (std::size_t k = 0; k < std::min(tally.failures.size(), most_shown); ++k) {
      diagnostics_.error(
          {}, fmt::format("path {} failed: {}", tally.failures[k].path, tally.failures[k].reason));
    }
    diagnostics_.error(
        {},
        fmt::format("{} of {} paths failed; the statistics are of the others, and may be biased",
                    tally.failed_paths, tally.paths));
  }

  Outcome conclude(const Tally& tally) {
    BlockRecord& guide = pilot_is_nominal_ ? pilot_.record : nominal_;
    if (guide.ending == Ending::finished) guide.ending = pilot_.record.ending;
    Outcome outcome = begin_outcome(problem_, pilot_.course, guide, diagnostics_);
    if (outcome.status != Status::done || !host_.is_first_rank()) {
      summarise_signals(problem_, outcome);
      return outcome;
    }
    if (is_cut_short_) outcome.status = Status::interrupted;
    outcome.has_checkpoint = !options_.checkpoint.empty();

    Summary& summary = outcome.summary;
    summary.paths = tally.paths;
    summary.failed_paths = tally.failed_paths;
    summary.failures = tally.failures;
    summary.quantile_paths = tally.statistics.quantile_count();
    if (!pilot_is_nominal_) summary.counters += pilot_.record.counters;
    summary.counters += tally.counters;
    summary.counters.is_timed = options_.profile;
    outcome.result.settings["paths"] = std::to_string(tally.paths - tally.failed_paths);
    outcome.result.settings["fingerprint"] = fingerprint_of(problem_);
    if (is_sampled()) outcome.result.settings["vary"] = "sampling";
    if (tally.statistics.count() > 0) outcome.result.quantile_levels = options_.quantile_levels;
    {
      const StageTimer timer(summary.counters, Stage::statistics);
      tally.statistics.fill(outcome.result);
    }
    summarise_signals(problem_, outcome);
    for (std::size_t k = 0; k < summary.signals.size(); ++k) {
      if (tally.statistics.count() > 1)
        summary.signals[k].sigma_interval = tally.statistics.at_end(k).sigma_interval();
      if (check_) summary.signals[k].bandwidth_shift = check_->shifts[k];
    }

    if (check_) warn_if_unsettled(*check_, problem_, diagnostics_);
    if (options_.precision && !is_cut_short_ && imprecision(tally) > *options_.precision) {
      diagnostics_.warning(
          {}, fmt::format("after {} paths, sigma is not yet as precise as asked", tally.paths));
    }
    if (tally.paths > 0 && summary.counters.loose_steps > summary.counters.steps / 100) {
      diagnostics_.warning(
          {},
          "Newton's method did not settle in over 1% of the steps, as when a law with a jump "
          "chatters; "
          "a sigma below 1e-4 of its signal may be that, and not noise. Smooth the law");
    }
    report_failures(tally, outcome);
    add_findings(outcome, diagnostics_,
                 [&](const results::Findings& findings) { tally.analyses.report(findings); });
    return outcome;
  }

  Problem& problem_;
  const Options& options_;
  const Host& host_;
  netlist::Diagnostics& diagnostics_;
  std::int64_t first_block_, end_block_;

  std::optional<noise::NoisePlan> noise_;
  PilotRun pilot_;
  bool pilot_is_nominal_ = false;
  BlockRecord nominal_;
  std::optional<ResolutionCheck> check_;
  bool is_cut_short_ = false;
};

}  // namespace

Outcome run_ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  return Ensemble(problem, host, diagnostics).run();
}

}  // namespace hiss::solver
