#include "analysis/periodic/period_map.hpp"

#include <algorithm>
#include <numeric>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace hiss::analysis {
namespace {

constexpr Eigen::Index most_modes = 400;
/// A vector lies in the space if less than this share of it is outside.
constexpr double within_space = 1e-9;
/// The multiplier of a shift in time is sought this near to 1.
constexpr double widest_phase_miss = 0.3;

}  // namespace

/// Its vectors have the rows that hold a charge only, each scaled so that squares are energies.
struct PeriodMap::Space {
  using Matrix = Eigen::MatrixXd;
  using Vector = Eigen::VectorXd;

  [[nodiscard]] Vector taken(const LaneVector& vectors, int lane) const {
    Vector own(rows.size());
    for (std::size_t k = 0; k < rows.size(); ++k) own[k] = scales[k] * vectors[rows[k]][lane];
    return own;
  }
  void put(const Vector& own, LaneVector& vectors, int lane) const {
    for (std::size_t k = 0; k < rows.size(); ++k) vectors[rows[k]][lane] = own[k] / scales[k];
  }

  /// Adds what the vector has outside the space, if that is more than a share of `whole`.
  void widen(Vector vector, double whole) {
    if (!vector.allFinite()) throw NoDensity("the circuit is unstable");
    for (int round = 0; round < 2; ++round) vector -= basis * (basis.transpose() * vector);
    if (!(vector.norm() > within_space * whole) || basis.cols() == basis.rows()) return;
    if (basis.cols() == most_modes)
      throw NoDensity("too many modes of the circuit last for longer than a period");
    basis.conservativeResize(Eigen::NoChange, basis.cols() + 1);
    basis.rightCols<1>() = vector.normalized();
  }

  /// Widens the space until the map does not leave it.
  void close() {
    if (images.cols() == basis.cols()) return;
    while (images.cols() < basis.cols()) {
      const Eigen::Index first = images.cols();
      const auto count =
          static_cast<int>(std::min<Eigen::Index>(basis.cols() - first, numeric::lane_count));
      LaneVector vectors(size);
      for (int lane = 0; lane < count; ++lane) put(basis.col(first + lane), vectors, lane);
      if (!adjoint.go_back(vectors, {})) throw NoDensity("the linearised equations are singular");
      images.conservativeResize(Eigen::NoChange, first + count);
      for (int lane = 0; lane < count; ++lane) {
        images.col(first + lane) = taken(vectors, lane);
        widen(images.col(first + lane), std::max(images.col(first + lane).norm(), 1.0));
      }
    }
    map = basis.transpose() * images;
    const Eigen::VectorXcd values = Eigen::EigenSolver<Matrix>(map, false).eigenvalues();
    multipliers.assign(values.begin(), values.end());
    if (velocity.size() > 0) snap_phase();
  }

  /// By inverse iteration.
  static Vector eigenvector(const Matrix& matrix, double value, Vector vector) {
    constexpr double off_the_value = 1e-11;
    const Eigen::PartialPivLU<Matrix> lu(
        matrix - (value + off_the_value) * Matrix::Identity(matrix.rows(), matrix.cols()));
    for (int round = 0; round < 3; ++round) vector = lu.solve(vector).normalized();
    return vector;
  }

  /// The exact adjoint keeps its product with the velocity, so that is the left eigenvector. The
  /// first vector of the basis is what the functional itself leaves behind.
  void snap_phase() {
    const Vector exact = basis.transpose() * velocity;
    std::complex<double>* found = nullptr;
    Vector left;
    for (std::complex<double>& multiplier : multipliers) {
      if (multiplier.imag() != 0 || std::abs(multiplier - 1.0) > widest_phase_miss) continue;
      Vector own = eigenvector(map.transpose(), multiplier.real(), exact);
      if (found != nullptr && std::abs(own.dot(exact)) <= std::abs(left.dot(exact))) continue;
      found = &multiplier;
      left = std::move(own);
    }
    if (found == nullptr)
      throw NoDensity(
          "the linearised circuit does not keep the phase of its oscillation: that is dying away, "
          "or the steps are too long for its Q");
    const Vector right = eigenvector(map, found->real(), left);
    left /= left.dot(right);
    const double kept = exact.dot(right) * left[0] / exact[0];
    phase_error = std::max(kept - 1, found->real() - 1,
                           [](double a, double b) { return std::abs(a) < std::abs(b); });
    map += (1 - found->real()) * right * left.transpose();
    *found = 1;
  }

  solver::CycleAdjoint& adjoint;
  int size;
  std::vector<int> rows;
  std::vector<double> scales;
  Matrix basis, images, map;
  std::vector<std::complex<double>> multipliers;
  Vector velocity;  ///< empty unless the phase is free
  double phase_error = 0;
};

PeriodMap::PeriodMap(const solver::Tangent& tangent, solver::CycleAdjoint& adjoint)
    : space_(std::make_unique<Space>(Space{adjoint, tangent.size()})) {
  const std::vector<double> sizes = tangent.charge_sizes(adjoint.slopes_at_end());
  for (int row = 1; row < tangent.size(); ++row) {
    if (sizes[row] == 0) continue;
    space_->rows.push_back(row);
    space_->scales.push_back(std::sqrt(sizes[row]));
  }
  space_->basis = space_->images = Space::Matrix(space_->rows.size(), 0);
}

PeriodMap::~PeriodMap() = default;

void PeriodMap::hold_phase(const std::vector<double>& charge_rates) {
  space_->velocity.resize(std::ssize(space_->rows));
  for (std::size_t k = 0; k < space_->rows.size(); ++k)
    space_->velocity[k] = charge_rates[space_->rows[k]] / space_->scales[k];
}

void PeriodMap::solve(LaneVector& vectors, std::span<const double> angles) {
  Space& space = *space_;
  std::vector<Space::Vector> sides;
  for (int lane = 0; lane < 2 * std::ssize(angles); lane += 2) {
    const Space::Vector real = space.taken(vectors, lane),
                        imaginary = space.taken(vectors, lane + 1);
    const double size = std::hypot(real.norm(), imaginary.norm());
    space.widen(real, size);
    space.widen(imaginary, size);
    sides.insert(sides.end(), {real, imaginary});
  }
  space.close();
  std::ranges::fill(vectors, Lanes{});
  const Eigen::Index count = space.basis.cols();
  for (int k = 0; k < std::ssize(angles) && count > 0; ++k) {
    Eigen::VectorXcd side(count);
    side.real() = space.basis.transpose() * sides[2 * k];
    side.imag() = space.basis.transpose() * sides[2 * k + 1];
    Eigen::MatrixXcd matrix = -space.map.cast<std::complex<double>>();
    matrix.diagonal().array() += std::polar(1.0, angles[k]);
    const Eigen::VectorXcd solved = matrix.partialPivLu().solve(side);
    space.put(space.basis * solved.real(), vectors, 2 * k);
    space.put(space.basis * solved.imag(), vectors, 2 * k + 1);
  }
}

double PeriodMap::phase_error() const { return space_->phase_error; }

std::vector<std::complex<double>> PeriodMap::multipliers() const { return space_->multipliers; }

LaneVector PeriodMap::lasting_modes() const {
  constexpr double faded = 1e-2;
  const Space& space = *space_;
  std::vector<Eigen::Index> order(space.basis.cols());
  std::iota(order.begin(), order.end(), 0);
  const auto size_of = [&](Eigen::Index column) { return space.images.col(column).norm(); };
  std::ranges::stable_sort(order, std::greater{}, size_of);
  LaneVector vectors(space.size);
  for (int k = 0; k < std::min<int>(order.size(), numeric::lane_count / 2); ++k) {
    if (size_of(order[k]) > faded) space.put(space.images.col(order[k]), vectors, 2 * k);
  }
  return vectors;
}

}  // namespace hiss::analysis
