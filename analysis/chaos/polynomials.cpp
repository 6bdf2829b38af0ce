// All three laws are symmetric, so x p[k] = b[k+1] p[k+1] + b[k] p[k-1].
#include "analysis/chaos/polynomials.hpp"

#include <cmath>
#include <numeric>

#include <Eigen/Eigenvalues>

namespace hiss::analysis::chaos {
namespace {

/// b[k], for k from 1.
double recurrence(Law law, int k) {
  return law == Law::uniform ? k / std::sqrt(4.0 * k * k - 1) : std::sqrt(k);
}

}  // namespace

std::vector<double> polynomials_at(Law law, int degree, double x) {
  std::vector<double> values{1};
  for (int k = 0; k < degree; ++k) {
    const double lower = k == 0 ? 0 : recurrence(law, k) * values[k - 1];
    values.push_back((x * values[k] - lower) / recurrence(law, k + 1));
  }
  return values;
}

std::vector<GaussPoint> gauss_rule(Law law, int count) {
  // Golub and Welsch: the places are the eigenvalues of the recurrence's matrix.
  Eigen::VectorXd beside(count - 1);
  for (int k = 1; k < count; ++k) beside[k - 1] = recurrence(law, k);
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Zero(count), beside, Eigen::EigenvaluesOnly);

  std::vector<GaussPoint> rule;
  for (int k = 0; k < count; ++k) {
    // Exact symmetry puts the middle of every odd rule at 0, where sparse grids share it.
    const double place = (solver.eigenvalues()[k] - solver.eigenvalues()[count - 1 - k]) / 2;
    // Christoffel's formula keeps the digits of the smallest weights, as eigenvectors would not.
    const std::vector<double> values = polynomials_at(law, count - 1, place);
    rule.push_back(
        {place, 1 / std::inner_product(values.begin(), values.end(), values.begin(), 0.0)});
  }
  return rule;
}

}  // namespace hiss::analysis::chaos
