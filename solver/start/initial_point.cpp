#include "solver/start/initial_point.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "solver/newton/continuation.hpp"
#include "solver/newton/frozen_system.hpp"

namespace hiss::solver {
namespace {

using mna::Equations;
using mna::ExtraTerm;
using numeric::lane_count;

constexpr double pin_conductance = 1e10;  // S

// A second iteration takes the solution to rounding, so that the transient starts at rest.
constexpr NewtonLimits from_afar{.most_iterations = 150, .least_iterations = 2, .floor = 1e-14};
constexpr NewtonLimits from_nearby{.most_iterations = 40, .least_iterations = 2, .floor = 1e-14};

void apply_presets(const mna::LaneCircuit& circuit, std::vector<mna::Preset> Equations::*list,
                   LaneVector& x) {
  for (int lane = 0; lane < lane_count; ++lane) {
    for (const auto [unknown, value] : circuit.equations(lane).*list) {
      if (unknown != 0) x[unknown][lane] = value;
    }
  }
}

/// A loop of gates or triggers may have no state of rest at all.
bool has_logic(const Equations& equations) {
  return !equations.triggers.empty() ||
         std::ranges::count(equations.unknowns, mna::Unknown::Kind::logic, &mna::Unknown::kind) > 0;
}

/// Newton's method moves all logic states at once, so the two halves of a symmetric latch flip
/// together for ever. Where they take turns, the first one wins.
class LogicTurns {
 public:
  explicit LogicTurns(const Equations& equations) {
    for (int unknown = 0; unknown < std::ssize(equations.unknowns); ++unknown) {
      if (equations.unknowns[unknown].kind == mna::Unknown::Kind::logic) states_.push_back(unknown);
    }
  }

  /// Keeps the states whose turn it is not.
  void hold(LaneVector& residual) const {
    if (!moving_) return;
    for (const int state : states_) {
      if (state != *moving_) residual[state] = {};
    }
  }

  /// `solve` must call hold() on each of its residuals.
  bool settle(const std::function<bool(Point&)>& solve, Point& point) {
    constexpr int most_rounds = 4;
    for (int round = 0; round < most_rounds && !states_.empty(); ++round) {
      const bool has_gone_round = std::ranges::all_of(states_, [&](int state) {
        moving_ = state;
        return solve(point);
      });
      moving_.reset();
      if (!has_gone_round) return false;
      if (Point trial = point; solve(trial)) {
        point = trial;
        return true;
      }
    }
    return false;
  }

 private:
  std::vector<int> states_;
  std::optional<int> moving_;
};

class DirectCurrent final : public NonlinearSystem {
 public:
  explicit DirectCurrent(Engine& engine)
      : engine_(engine),
        turns_(engine.circuit.equations()),
        pins_(engine.size),
        guesses_(engine.size) {
    apply_presets(engine.circuit, &Equations::pinned, pins_);
    apply_presets(engine.circuit, &Equations::guesses, guesses_);
    engine.assembly.set_charge_factor(0);
  }

  Trouble find_update(Point& point, const LaneVector& previous, Iteration iteration,
                      LaneVector& update) override {
    const LaneMask limited = engine_.load(point, previous, iteration);
    turns_.hold(engine_.residual);
    return engine_.solve_linear(limited, update);
  }

  InitialPoint solve() {
    const mna::LaneCircuit& circuit = engine_.circuit;
    Point point(circuit);
    Iteration start = Iteration::cold;
    if (!circuit.equations().guesses.empty()) {
      point.x = guesses_;
      if (attempt(point, {{&circuit.guesses, pin_conductance, guesses_.data()}}, start)
              .converged()) {
        start = Iteration::first;
      } else {
        point = Point(circuit);
      }
    }
    const NewtonReport plain = attempt(point, {}, start);
    if (plain.converged() || circuit.is_linear()) return {point, plain};

    for (const auto method :
         {&DirectCurrent::step_gmin, &DirectCurrent::limit_updates, &DirectCurrent::step_sources,
          &DirectCurrent::settle, &DirectCurrent::take_turns}) {
      point = Point(circuit);
      if ((this->*method)(point)) return {point, {}};
    }
    return {point, plain};
  }

 private:
  NewtonReport attempt(Point& point, std::vector<ExtraTerm> terms,
                       Iteration start = Iteration::first, double source_scale = 1) {
    terms.push_back({&engine_.circuit.at_dc});
    terms.push_back({&engine_.circuit.pins, pin_conductance, pins_.data()});
    engine_.assembly.set_extra_terms(std::move(terms));
    engine_.assembly.set_time(0, source_scale);
    const LaneVector previous = point.x;
    return engine_.newton.solve(*this, point, previous, start,
                                start == Iteration::cold ? from_afar : from_nearby);
  }

  bool step_gmin_at(Point& point, double source_scale) {
    constexpr double weakest = 1e-14;  // S
    const auto shunted = [&](Point& trial, double conductance, Iteration start) {
      return attempt(trial, {{&engine_.circuit.shunts, conductance}}, start, source_scale);
    };
    // A loop with much gain is not tamed until the shunts outweigh its own conductances.
    for (const double strongest : {1e-2, 1e1, 1e4}) {
      point = Point(engine_.circuit);
      if (!shunted(point, strongest, Iteration::cold).converged()) continue;
      const auto weakened = [&](Point& trial, double progress) {
        return shunted(trial, strongest * std::pow(weakest / strongest, progress),
                       Iteration::first);
      };
      return follow_homotopy(weakened, point) &&
             attempt(point, {}, Iteration::first, source_scale).converged();
    }
    return false;
  }

  bool step_gmin(Point& point) { return step_gmin_at(point, 1); }

  bool step_sources(Point& point) {
    if (!attempt(point, {}, Iteration::first, 0).converged() && !step_gmin_at(point, 0))
      return false;
    return follow_homotopy(
        [&](Point& trial, double scale) { return attempt(trial, {}, Iteration::first, scale); },
        point);
  }

  /// The gains of a long chain of stages multiply past any number. With each update cut off as it
  /// is found, every stage is sent a short way towards its rail.
  bool limit_updates(Point& point) {
    constexpr double longest_update = 0.3;  // V
    engine_.linear->bound_solutions(longest_update);
    attempt(point, {}, Iteration::cold);
    engine_.linear->bound_solutions(0);
    return attempt(point, {}).converged();
  }

  bool settle(Point& point) {
    return relax(
        engine_.circuit,
        [&](Point& trial, std::vector<ExtraTerm> terms) {
          return attempt(trial, std::move(terms));
        },
        point);
  }

  bool take_turns(Point& point) {
    bool is_first = true;
    return turns_.settle(
        [&](Point& trial) {
          if (!std::exchange(is_first, false)) return attempt(trial, {}).converged();
          return attempt(trial, {}, Iteration::cold).converged() || step_gmin(trial);
        },
        point);
  }

  Engine& engine_;
  LogicTurns turns_;
  LaneVector pins_, guesses_;
};

/// q(x) = q(origin) + extra, and the constraints.
class HeldCharges final : public NonlinearSystem {
 public:
  HeldCharges(Engine& engine, double step)
      : engine_(engine),
        frozen_(engine, step),
        turns_(engine.circuit.equations()),
        extra_(engine.size),
        step_(engine.size),
        change_(engine.size) {}

  Trouble find_update(Point& point, const LaneVector& previous, Iteration iteration,
                      LaneVector& update) override {
    const LaneMask limited = engine_.load(point, previous, iteration);
    turns_.hold(engine_.residual);
    engine_.vectors.subtract(engine_.size, point.x.data(), origin_.x.data(), step_.data());
    engine_.assembly.charge_change(origin_, point, step_, change_);
    engine_.vectors.combine2(engine_.size, 1, change_.data(), 1, extra_.data(), change_.data());
    if (const LaneMask singular = frozen_.factor(); singular != 0)
      return {limited, singular, frozen_.singular_unknown()};
    frozen_.solve(engine_.residual, &change_, update);
    return {limited};
  }

  /// Takes the capacitors' own initial voltages in place of those of their nodes in `x`.
  void add_capacitor_presets(const LaneVector& x) {
    const mna::LaneCircuit& circuit = engine_.circuit;
    for (int lane = 0; lane < lane_count; ++lane) {
      for (const auto& [nodes, capacitance, voltage] : circuit.equations(lane).uic_charges) {
        const double surplus = capacitance * (x[nodes.plus][lane] - x[nodes.minus][lane] - voltage);
        if (circuit.structure.row_of[nodes.plus] != 0) extra_[nodes.plus][lane] += surplus;
        if (circuit.structure.row_of[nodes.minus] != 0) extra_[nodes.minus][lane] -= surplus;
      }
    }
  }

  void add(const LaneVector& charges) {
    engine_.vectors.subtract(engine_.size, extra_.data(), charges.data(), extra_.data());
  }

  /// Moves the point to where it is consistent.
  NewtonReport solve(Point& point) {
    engine_.assembly.set_charge_factor(0);
    engine_.assembly.set_time(0);
    origin_ = point;
    engine_.load(origin_, point.x, Iteration::first);  // for its charges

    const Attempt attempt = [&](Point& trial, std::vector<ExtraTerm> terms) {
      terms.push_back({&engine_.circuit.at_dc});
      engine_.assembly.set_extra_terms(std::move(terms));
      const LaneVector previous = trial.x;
      return engine_.newton.solve(*this, trial, previous, Iteration::first, from_afar);
    };
    NewtonReport report = attempt(point, {});
    if (!report.converged() && !engine_.circuit.is_linear()) {
      point = origin_;
      if (relax(engine_.circuit, attempt, point)) report = {};
    }
    if (!report.converged()) {
      point = origin_;
      if (turns_.settle([&](Point& trial) { return attempt(trial, {}).converged(); }, point))
        report = {};
    }
    engine_.vectors.clear(engine_.size, extra_.data());
    return report;
  }

 private:
  Engine& engine_;
  FrozenSystem frozen_;
  LogicTurns turns_;
  Point origin_;
  LaneVector extra_, step_, change_;
};

}  // namespace

InitialPoint operating_point(Engine& engine) {
  InitialPoint result = DirectCurrent(engine).solve();
  engine.assembly.set_extra_terms({});
  return result;
}

InitialPoint initial_point(Engine& engine, bool use_initial_conditions, double step) {
  const mna::LaneCircuit& circuit = engine.circuit;
  InitialPoint result{Point(circuit)};
  if (use_initial_conditions) {
    for (const auto list : {&Equations::guesses, &Equations::pinned, &Equations::uic_values}) {
      apply_presets(circuit, list, result.point.x);
    }
  } else {
    result = operating_point(engine);
    if (!result.report.converged() && has_logic(circuit.equations())) {
      InitialPoint cold = initial_point(engine, true, step);
      cold.is_cold = true;
      if (cold.report.converged()) return cold;
    }
    if (!result.report.converged() || circuit.equations().pinned.empty()) return result;
  }

  HeldCharges held(engine, step);
  if (use_initial_conditions) held.add_capacitor_presets(result.point.x);
  result.report = held.solve(result.point);
  // Where a source overrules a given charge, the first solution holds the impulse that does it.
  if (result.report.converged()) result.report = held.solve(result.point);
  engine.assembly.set_extra_terms({});
  return result;
}

NewtonReport move_charges(Engine& engine, const LaneVector& offsets, double step, Point& point) {
  HeldCharges held(engine, step);
  held.add(offsets);
  const NewtonReport report = held.solve(point);
  engine.assembly.set_extra_terms({});
  return report;
}

}  // namespace hiss::solver
