// The parameter values at which a circuit is evaluated, and how its values there make the
// coefficients: c[term] = sum over the nodes of share * value. Each grid is a full product of Gauss
// rules or Smolyak's sum of small products, whichever has fewer nodes.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "analysis/chaos/basis.hpp"

namespace hiss::analysis::chaos {

struct Node {
  /// The variables that are not 0, each with its value.
  std::vector<std::pair<int, double>> place;
  /// Terms, each with the share of this node's value in its coefficient.
  std::vector<std::pair<int, double>> shares;

  [[nodiscard]] std::vector<double> draws(Variables variables) const;
  /// "a at +1.73 sigma and b at -0.5 of its spread".
  [[nodiscard]] std::string description(Variables variables) const;
};

struct Grid {
  /// The most central one first, then in a mixed order, so that any block is a fair sample.
  std::vector<Node> nodes;
  bool is_sparse = false;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
};

/// Gives back the coefficients of every polynomial in the basis exactly. Nothing if it would have
/// more than `most_nodes`.
std::optional<Grid> collocation_grid(const Basis& basis, double most_nodes);

/// A finer one, since the residual of a nonlinear circuit has higher degrees than its solution.
/// Every node has a share in every term, in order: its weight times the term's value.
std::optional<Grid> galerkin_grid(const Basis& basis, double most_nodes);

}  // namespace hiss::analysis::chaos
