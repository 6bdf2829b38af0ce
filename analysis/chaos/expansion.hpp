// Signals and measures as sums of the basis polynomials, gathered from their values at the nodes.
#pragma once

#include <vector>

#include "analysis/chaos/grid.hpp"
#include "analysis/setup/problem.hpp"
#include "results/result.hpp"

namespace hiss::analysis::chaos {

/// One quantity: a series for each term. A measure's series have one value.
using Expansion = std::vector<results::Series>;

struct Expansions {
  std::vector<Expansion> signals;   ///< of the probes
  std::vector<Expansion> measures;  ///< NaN if the measure does not trigger at every node
};

/// Where a node's values lie in a record. Each lane may hold several copies of the circuit, and
/// the record then has all probes of the first copy, all of the second, and so on.
struct Seat {
  int lane = 0;
  int copy = 0;
  int copies = 1;
};

std::vector<double> measures_at(const Problem& problem, std::span<const double> analysed_times,
                                const BlockRecord& record, Seat seat);

class Projection {
 public:
  Projection(const Problem& problem, const Course& course, const Basis& basis);

  /// The order of the calls decides the rounding, and nothing else does.
  void add(const Node& node, const BlockRecord& record, Seat seat);

  [[nodiscard]] Expansions finish() &&;

 private:
  /// Sums the differences from the first node, so that what does not vary has no spread at all.
  struct Sum {
    void add(const Node& node, results::Series values, int terms);

    results::Series origin;
    Expansion differences;
  };

  const Problem& problem_;
  std::vector<double> analysed_times_;
  int terms_;
  std::vector<Sum> signals_, measures_;
};

/// What either method gives.
struct Solution {
  Course course;
  Ending ending = Ending::finished;
  std::vector<double> times;
  Counters counters;
  Expansions expansions;  ///< if it has finished
};

/// The equations at a node. Throws std::invalid_argument, which names the node, if they are
/// illegal.
std::shared_ptr<const mna::Equations> equations_at(const Problem& problem, const Node& node);

}  // namespace hiss::analysis::chaos
