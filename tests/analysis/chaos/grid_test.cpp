#include "analysis/chaos/grid.hpp"

#include <cmath>

#include <gtest/gtest.h>

namespace hiss::analysis::chaos {
namespace {

std::vector<netlist::RandomVariable> mixed_variables(int count) {
  std::vector<netlist::RandomVariable> variables(count);
  for (int k = 0; k < count; ++k) variables[k] = {"p" + std::to_string(k), static_cast<Law>(k % 3)};
  return variables;
}

/// The largest error in the coefficients that a grid finds for the basis polynomials themselves.
double largest_aliasing(const Basis& basis, const Grid& grid) {
  std::vector<std::vector<double>> errors(basis.size(), std::vector(basis.size(), 0.0));
  for (int k = 0; k < basis.size(); ++k) errors[k][k] = -1;
  for (const Node& node : grid.nodes) {
    const std::vector<double> values = basis.values_at(node.draws(basis.variables));
    for (const auto& [term, share] : node.shares) {
      for (int k = 0; k < basis.size(); ++k) errors[term][k] += share * values[k];
    }
  }
  double largest = 0;
  for (const std::vector<double>& row : errors) {
    for (const double error : row) largest = std::max(largest, std::abs(error));
  }
  return largest;
}

/// The weights of a sparse grid have both signs, and their rounding goes with their sizes.
double rounding_of(const Grid& grid) {
  double sum = 0;
  for (const Node& node : grid.nodes) sum += std::abs(node.shares.front().second);
  return 1e-13 * sum;
}

TEST(GaussRule, GivesEveryEvenMomentUpToTwiceItsPoints) {
  for (const int count : {1, 2, 5, 16, 31}) {
    double normal_moment = 1;
    for (int power = 0; power < 2 * count; power += 2) {
      const auto moment_of = [&](Law law) {
        double sum = 0;
        for (const auto [place, weight] : gauss_rule(law, count))
          sum += weight * std::pow(place, power);
        return sum;
      };
      EXPECT_NEAR(moment_of(Law::normal) / normal_moment, 1, 1e-11) << count << " " << power;
      EXPECT_NEAR(moment_of(Law::uniform) * (power + 1), 1, 1e-11) << count << " " << power;
      normal_moment *= power + 1;
    }
  }
}

TEST(Basis, HasABinomialNumberOfTerms) {
  const std::vector<netlist::RandomVariable> variables(4);
  EXPECT_EQ(Basis(variables, 3).size(), 35);
  EXPECT_EQ(count_terms(variables, 3), 35);
}

TEST(Basis, TwoPointVariablesCarryDegreeOneOnly) {
  const std::vector<netlist::RandomVariable> variables(3, {"s", Law::two_point});
  EXPECT_EQ(Basis(variables, 9).size(), 8);
  EXPECT_TRUE(Basis(variables, 3).is_complete());
  EXPECT_FALSE(Basis(variables, 2).is_complete());
}

TEST(Grid, GivesBackEveryPolynomialOfItsBasis) {
  for (const int count : {1, 2, 3, 5, 7}) {
    const std::vector<netlist::RandomVariable> variables = mixed_variables(count);
    for (const int degree : {1, 2, 3}) {
      const Basis basis(variables, degree);
      for (const auto make : {collocation_grid, galerkin_grid}) {
        const Grid grid = make(basis, 1e5).value_or(Grid{});
        EXPECT_LT(largest_aliasing(basis, grid), rounding_of(grid)) << count << " " << degree;
      }
    }
  }
}

TEST(Grid, IsFullForFewVariablesAndSparseForMany) {
  const std::vector<netlist::RandomVariable> variables(10);
  const Grid few = collocation_grid({std::span(variables).first(2), 3}, 1e5).value_or(Grid{});
  EXPECT_FALSE(few.is_sparse);
  EXPECT_EQ(few.size(), 4 * 4);
  // The centre, four more points on each axis, and four in each plane of two axes.
  const Grid many = collocation_grid({variables, 2}, 1e5).value_or(Grid{});
  EXPECT_TRUE(many.is_sparse);
  EXPECT_EQ(many.size(), 1 + 4 * 10 + 4 * 45);
}

}  // namespace
}  // namespace hiss::analysis::chaos
