// One path as it was stepped, kept so that adjoint runs can go back along it. Node 0 is the start,
// and step k leads to node k.
#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "solver/stepping/jumps.hpp"
#include "solver/stepping/stepper.hpp"

namespace hiss::solver {

class Trajectory {
 public:
  struct Node {
    double time = 0;
    double rate = 0, memory = 0;  ///< of its step; see method.hpp
    bool carries = false;
  };

  /// A step across a jump. If the jump comes later by dt, the charges gain `rate_drop` times dt.
  struct Crossing {
    std::size_t node = 0;
    std::vector<Jumps::Slope> delay;  ///< dt by the solution before it; empty for a clock
    std::vector<double> rate_drop;    ///< dq/dt before it, less that after it
  };

  /// It keeps the `signals` at every node, and the solutions of the latest nodes that fit in
  /// `bytes`.
  Trajectory(const mna::LaneCircuit& circuit, std::vector<mna::Pair> signals, double bytes);

  /// Takes lane 0 of the start, and then of each step.
  void record(const Stepper& stepper);

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] const Node& node(std::size_t k) const { return nodes_[k]; }
  [[nodiscard]] std::span<const double> times() const { return times_; }
  [[nodiscard]] double length(std::size_t step) const { return times_[step] - times_[step - 1]; }
  /// The step that holds the time, its end included.
  [[nodiscard]] std::size_t step_at(double time) const;
  [[nodiscard]] std::span<const double> signal(std::size_t k) const { return values_[k]; }
  [[nodiscard]] const std::vector<Crossing>& crossings() const { return crossings_; }

  /// It expires with the trajectory, and no other has the same.
  [[nodiscard]] std::weak_ptr<const void> identity() const { return identity_; }

  /// False if the slopes and the noise are the same at every solution.
  [[nodiscard]] bool has_solutions() const { return has_solutions_; }
  /// The earliest node at which the slopes can be had.
  [[nodiscard]] std::size_t first_node() const { return first_node_; }
  [[nodiscard]] std::span<const double> solution(std::size_t k) const;
  [[nodiscard]] double across(std::size_t k, mna::Pair pair) const {
    return solution(k)[pair.plus] - solution(k)[pair.minus];
  }

 private:
  void keep_solution(const LaneVector& x);
  void follow_jumps(const Stepper& stepper);
  void add_crossing(const Jumps::Reading& after, const LaneVector& x);

  const mna::LaneCircuit& circuit_;
  std::vector<mna::Pair> signals_;
  bool has_solutions_;
  std::size_t nodes_per_chunk_, most_chunks_;

  std::shared_ptr<const char> identity_ = std::make_shared<const char>();
  std::vector<Node> nodes_;
  std::vector<double> times_;
  std::vector<std::vector<double>> values_;
  std::deque<std::vector<double>> chunks_;
  std::size_t first_node_ = 0;

  Jumps jumps_;
  Jumps::Reading last_;
  /// In the last step that was long enough to tell: of each jump's argument, and of the charges.
  std::vector<double> argument_rates_, charge_rates_;
  std::vector<Crossing> crossings_;
};

}  // namespace hiss::solver
