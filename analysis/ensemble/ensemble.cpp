#include "analysis/ensemble/ensemble.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

#include "analysis/ensemble/block_queue.hpp"
#include "analysis/ensemble/checkpoints.hpp"
#include "analysis/ensemble/ensemble_report.hpp"
#include "analysis/ensemble/precision.hpp"
#include "analysis/ensemble/sampling.hpp"
#include "analysis/input/referral.hpp"
#include "analysis/resolution/resolution_report.hpp"
#include "analysis/running/reporting.hpp"
#include "analysis/running/threads.hpp"
#include "analysis/setup/advice.hpp"

namespace hiss::analysis {
namespace {

using numeric::lane_count;

/// The pilot and the noise-free run, in blocks, for the progress report.
constexpr double pilot_weight = 2;
constexpr double nominal_weight = 1;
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
                                      : numeric::blocks_for(options_.first_path + problem.paths)),
        resolver_(
            problem, host,
            [&problem](std::int64_t block) {
              return problem.parameters_vary ? sampled_setup(problem, block)
                                             : BlockSetup{problem.circuit};
            },
            diagnostics) {}

  Outcome run(const Sequel& sequel) {
    if (problem_.parameters_vary)
      warn_of_moving_corners(*resolver_.setup_for(0).circuit, diagnostics_);
    resolver_.fly_pilot([this](double share) { report(pilot_weight * share); });

    // If the blocks need nothing of the survey, it runs beside them. An interruption then waits for
    // the noise-free run, since the blocks that are done make no result without it.
    const bool is_beside = resolver_.is_settled() && problem_.analysed.empty() &&
                           problem_.netlist().measures.empty() && !options_.precision;
    if (!is_beside) resolver_.survey(host_.interrupt);
    const BlockRecord& leader = is_beside ? resolver_.pilot().record : resolver_.nominal();
    PathAnalyses analyses(problem_, resolver_.guide());
    if (leader.ending == Ending::finished)
      analyses.begin(resolver_.pilot().course, leader, resolver_.guide());
    if (options_.precision && leader.ending == Ending::finished) {
      Controls& controls = controls_.emplace(problem_, resolver_, host_.interrupt);
      if (host_.is_first_rank()) controls.test_tails(host_.interrupt);
    }
    Tally tally(shape_of(leader), analyses);
    side_by_side({[&] {
                    if (is_beside && host_.is_first_rank()) resolver_.survey(nullptr);
                  },
                  [&] { gather(tally, leader); }});
    Outcome outcome = conclude(tally);
    if (!host_.is_first_rank()) return outcome;
    if (sequel && outcome.status == Status::done && resolver_.guide().trajectory)
      sequel(resolver_, outcome);
    refer_to_input(problem_, resolver_, host_, outcome, diagnostics_);
    return outcome;
  }

 private:
  void report(double blocks_done) const {
    host_.report(blocks_done / (pilot_weight + (problem_.paths > 0 ? nominal_weight : 0) +
                                (end_block_ - first_block_)));
  }

  [[nodiscard]] results::EnsembleShape shape_of(const BlockRecord& leader) const {
    results::EnsembleShape shape{leader.times.size(), problem_.probes.size(), options_.first_path,
                                 options_.kept_paths};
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

  [[nodiscard]] BlockYield compute(std::int64_t block, const results::EnsembleShape& shape,
                                   const PathAnalyses& analyses) const {
    const bool is_pilot = resolver_.has_flown(block);
    const BlockRecord own = is_pilot ? BlockRecord{}
                                     : run_block(problem_, resolver_.pilot().course,
                                                 resolver_.setup_for(block), host_.interrupt);
    const BlockRecord& record = is_pilot ? resolver_.pilot().record : own;
    if (record.ending == Ending::interrupted) return {};

    const LaneMask wanted = wanted_lanes(block);
    BlockYield yield{.is_complete = true, .paths = std::popcount(wanted), .counters = own.counters};
    for (Failure failure : record.failures) {
      if (!numeric::has_lane(wanted, static_cast<int>(failure.path))) continue;
      failure.path += block * lane_count;
      yield.failures.push_back(std::move(failure));
    }
    yield.counters.is_timed = options_.profile;
    const solver::StageTimer timer(yield.counters, solver::Stage::statistics);
    yield.summary =
        results::summarise_block(shape, block, wanted & record.sound_lanes(), record.stored);
    yield.observations = analyses.observe(record, wanted & record.sound_lanes());
    if (controls_ && !host_.is_interrupted())
      yield.controlled = controls_->observe(block, record, wanted);
    // Controls that an interruption has cut short are not those of the other blocks.
    yield.is_complete = !controls_ || !yield.controlled.empty();
    return yield;
  }

  [[nodiscard]] double imprecision(const Tally& tally) const {
    return controls_ ? imprecision_of(problem_, *controls_, tally) : INFINITY;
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

  /// Runs the blocks, unless `leader` did not reach the stop time.
  void gather(Tally& tally, const BlockRecord& leader) {
    const bool can_run = problem_.paths > 0 && leader.ending == Ending::finished &&
                         resolver_.pilot().record.ending == Ending::finished;
    std::optional<Checkpoints> checkpoints;
    if (can_run && host_.is_first_rank()) checkpoints.emplace(problem_, tally, diagnostics_);

    const auto work = [&](std::int64_t block) {
      return can_run ? compute(block, shape_of(leader), tally.analyses) : BlockYield{};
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

  Outcome conclude(const Tally& tally) {
    Outcome outcome =
        begin_outcome(problem_, resolver_.pilot().course, resolver_.nominal(), diagnostics_);
    if (outcome.status != Status::done || !host_.is_first_rank()) {
      summarise_signals(problem_, outcome);
      return outcome;
    }
    if (is_cut_short_) outcome.status = Status::interrupted;
    outcome.has_checkpoint = !options_.checkpoint.empty();

    outcome.counters += resolver_.counters();
    report_resolution(problem_, resolver_, resolver_.assessment().judgements, diagnostics_);
    if (options_.precision && !is_cut_short_ && imprecision(tally) > *options_.precision) {
      diagnostics_.warning(
          {}, fmt::format("after {} paths, sigma is not yet as precise as asked", tally.paths));
    }
    report_tally(problem_, tally, outcome, diagnostics_);
    if (controls_) apply_controls(problem_, *controls_, tally, outcome, diagnostics_);
    attach_errors(problem_, resolver_.guide(), resolver_.assessment().judgements,
                  outcome.findings());
    return outcome;
  }

  Problem& problem_;
  const Options& options_;
  const Host& host_;
  netlist::Diagnostics& diagnostics_;
  std::int64_t first_block_, end_block_;

  Resolver resolver_;
  std::optional<Controls> controls_;  ///< if a precision is asked for
  bool is_cut_short_ = false;
};

}  // namespace

Outcome run_ensemble(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics) {
  return run_ensemble_then(problem, host, diagnostics, nullptr);
}

Outcome run_ensemble_then(Problem& problem, const Host& host, netlist::Diagnostics& diagnostics,
                          const Sequel& sequel) {
  return Ensemble(problem, host, diagnostics).run(sequel);
}

}  // namespace hiss::analysis
