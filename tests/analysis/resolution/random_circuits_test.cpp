// Random linear and switched circuits at default settings, against matrix exponentials.
#include <random>

#include <fmt/core.h>
#include <Eigen/Core>
#include <unsupported/Eigen/MatrixFunctions>

#include "tests/analysis/support.hpp"

namespace hiss::analysis {
namespace {

/// Three nodes with a capacitor each, and an inductor's current: E x' = -G x + noise.
class RandomCircuit {
 public:
  RandomCircuit(unsigned seed, bool is_switched) : random_(seed) {
    for (int node = 0; node < nodes; ++node) {
      storage_[node] = between(3e-12, 1e-10);
      deck_ += fmt::format("c{0} n{0} 0 {1}\n", node, storage_[node]);
      const double leak = between(300, 1e5);
      deck_ += fmt::format("rg{0} n{0} 0 {1}\n", node, leak);
      add_resistor(open_, Vector::Unit(node), leak);
    }
    const double link = between(300, 1e4);
    const double gain = between(1e-4, 1e-2);
    deck_ += fmt::format("rl n0 n1 {}\ng1 n2 0 n1 0 {}\n", link, gain);
    add_resistor(open_, Vector::Unit(0) - Vector::Unit(1), link);
    open_.conductance(2, 1) += gain;

    storage_[nodes] = between(1e-6, 1e-4);
    const double winding = between(100, 3e3);
    deck_ += fmt::format("l1 n1 w {}\nrw w 0 {}\n", storage_[nodes], winding);
    add_resistor(open_, Vector::Unit(nodes), 1 / winding);
    open_.conductance(1, nodes) += 1;
    open_.conductance(nodes, 1) -= 1;

    closed_ = open_;
    opening_ = stop * between(0.9, 0.999);
    if (!is_switched) return;
    const double on = between(100, 1e3);
    deck_ += fmt::format(
        "s1 n{} 0 k 0 key\n.model key sw vt=0.5 ron={} roff=1e15\n"
        "vk k 0 pwl(0 1 {} 1 {} 0)\n",
        seed % nodes, on, opening_ - 1e-12, opening_ + 1e-12);
    add_resistor(closed_, Vector::Unit(seed % nodes), on);
  }

  [[nodiscard]] std::string deck() const {
    return deck_ + fmt::format(".save v(n2)\n.tran 2n {}\n", stop);
  }

  [[nodiscard]] double final_sigma() const {
    return std::sqrt(after(after(Matrix::Zero(), closed_, opening_), open_, stop - opening_)(2, 2));
  }

 private:
  static constexpr int nodes = 3, size = nodes + 1;
  static constexpr double stop = 2e-6;
  using Vector = Eigen::Vector4d;
  using Matrix = Eigen::Matrix4d;
  struct Phase {
    Matrix conductance = Matrix::Zero(), diffusion = Matrix::Zero();
  };

  double between(double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random_()) / std::mt19937::max());
  }

  static void add_resistor(Phase& phase, const Vector& ends, double ohms) {
    phase.conductance += ends * ends.transpose() / ohms;
    phase.diffusion += 2 * room_kt / ohms * ends * ends.transpose();
  }

  /// Van Loan's exponential over a short time, which is then doubled.
  [[nodiscard]] Matrix after(const Matrix& covariance, const Phase& phase, double time) const {
    constexpr int doublings = 20;
    const Matrix inverse = storage_.cwiseInverse().asDiagonal();
    const Matrix drift = -inverse * phase.conductance;
    Eigen::MatrixXd block(2 * size, 2 * size);
    block << -drift, inverse * phase.diffusion * inverse, Matrix::Zero(), drift.transpose();
    const Eigen::MatrixXd whole = (std::ldexp(time, -doublings) * block).exp();
    Matrix flow = whole.bottomRightCorner<size, size>().transpose();
    Matrix added = flow * whole.topRightCorner<size, size>();
    for (int k = 0; k < doublings; ++k) {
      added += Matrix(flow * added * flow.transpose());
      flow *= Matrix(flow);
    }
    return flow * covariance * flow.transpose() + added;
  }

  std::mt19937 random_;
  std::string deck_;
  Vector storage_;
  Phase open_, closed_;
  double opening_;
};

TEST(RandomCircuits, TheCovarianceIsRightUnasked) {
  for (unsigned seed = 1; seed <= 24; ++seed) {
    const RandomCircuit circuit(seed, seed % 2 == 0);
    const Simulated run = simulate_text(circuit.deck(), {.covariance = true});
    EXPECT_NEAR(run.number("/signals/v(n2)/std") / circuit.final_sigma(), 1, 0.01)
        << circuit.deck();
    EXPECT_THAT(run.messages, is_calm()) << circuit.deck();
  }
}

TEST(RandomCircuits, ThePathsAreRightUnasked) {
  constexpr int circuits = 16, paths = 256;
  double mean_ratio = 0;
  for (unsigned seed = 101; seed < 101 + circuits; ++seed) {
    const RandomCircuit circuit(seed, seed % 2 == 0);
    const Simulated run = simulate_text(circuit.deck(), {.paths = paths, .seed = seed});
    const double ratio = std::pow(run.number("/signals/v(n2)/std") / circuit.final_sigma(), 2);
    EXPECT_NEAR(ratio, 1, variance_tolerance(paths)) << circuit.deck();
    EXPECT_NEAR(run.number("/signals/v(n2)/std_systematic_error"), 0, 0.01) << circuit.deck();
    EXPECT_THAT(run.messages, is_calm()) << circuit.deck();
    mean_ratio += ratio / circuits;
  }
  EXPECT_NEAR(mean_ratio, 1, variance_tolerance(circuits * paths));
}

}  // namespace
}  // namespace hiss::analysis
