// Chooses the grid and the steps of a run. It flies the pilot, judges each number that the run will
// report, and refines until all are right or the budget is spent.
#pragma once

#include <functional>
#include <optional>

#include "analysis/resolution/refinement.hpp"

namespace hiss::analysis {

class Resolver {
 public:
  /// Gives a block's circuit and start.
  using SetupSource = std::function<BlockSetup(std::int64_t block)>;

  /// It changes the problem's timing, tolerance and rows. Throws Stopped if the problem asks for a
  /// warm start that it cannot have.
  Resolver(Problem& problem, const Host& host, SetupSource setup_source,
           netlist::Diagnostics& diagnostics);

  /// `progress` gets the share of the first pilot that is done.
  void fly_pilot(const std::function<void(double)>& progress);
  /// Whether `survey` leaves the pilot as it is, so that blocks need not wait for it.
  [[nodiscard]] bool is_settled() const;
  /// Makes the noise-free run and the assessment, and refines.
  void survey(solver::Interrupt interrupt);

  /// With its noise.
  [[nodiscard]] BlockSetup setup_for(std::int64_t block) const;
  /// Whether the pilot's record is that block's.
  [[nodiscard]] bool has_flown(std::int64_t block) const;

  [[nodiscard]] const PilotRun& pilot() const { return level_.pilot; }
  [[nodiscard]] const BlockRecord& nominal() const { return level_.nominal; }
  /// It has no trajectory if some run has failed.
  [[nodiscard]] const Guide& guide() const { return level_.guide; }
  [[nodiscard]] const Assessment& assessment() const { return level_.assessment; }
  [[nodiscard]] const Resolution& resolution() const { return level_.resolution; }
  [[nodiscard]] const Refinement& refinement() const { return refinement_; }
  [[nodiscard]] LinearCircuit& linear_circuit() { return linear_; }
  /// See rectified_signals.
  [[nodiscard]] const std::vector<std::string>& rectified() const { return rectified_; }
  /// Of the pilots, unless they are the noise-free run.
  [[nodiscard]] const Counters& counters() const { return counters_; }

  /// What the deck and the options give.
  struct Base {
    double fmax = 0, longest_step = 0, reltol = 0, vntol = 0;
    std::size_t steps = 0;
  };
  [[nodiscard]] const Base& base() const { return base_; }

 private:
  /// One try.
  struct Level {
    Resolution resolution;
    PilotRun pilot;
    bool pilot_is_nominal = false;  ///< without noise, or because all its paths have failed
    BlockRecord nominal;
    Guide guide;
    Assessment assessment;
  };

  [[nodiscard]] bool is_noisy() const;
  void require_past(netlist::Diagnostics& diagnostics);
  void apply(const Resolution& resolution);
  void fly(Level& level, const std::function<void(double)>& progress, solver::Interrupt interrupt);
  bool judge(Level& level, solver::Interrupt interrupt);
  bool try_next(const Resolution& next, double expected_steps);
  void choose_rows();

  Problem& problem_;
  const Host& host_;
  SetupSource setup_source_;
  LinearCircuit linear_;
  const solver::Past* past_ = nullptr;  ///< with a warm start
  Base base_;
  std::optional<noise::NoisePlan> noise_;
  Level level_;
  Refinement refinement_;
  std::vector<std::string> rectified_;
  bool has_new_rows_ = false;
  Counters counters_;
};

}  // namespace hiss::analysis
