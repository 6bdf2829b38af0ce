// The sparse diagnosis against the dense projectors of Cong and The, section 3.
#include <random>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <Eigen/LU>

#include "analysis/setup/problem.hpp"

namespace hiss::analysis {
namespace {

using Eigen::MatrixXd;

/// A projector onto the kernel.
MatrixXd kernel_projector(const MatrixXd& matrix) {
  Eigen::FullPivLU<MatrixXd> lu(matrix);
  lu.setThreshold(1e-10);
  if (lu.isInvertible()) return MatrixXd::Zero(matrix.rows(), matrix.rows());
  const MatrixXd basis = lu.kernel();
  return basis * MatrixXd(basis.transpose() * basis).fullPivLu().solve(basis.transpose());
}

struct DenseDiagnosis {
  int index = 3;  ///< stands for any higher one too
  std::vector<int> degrees;
};

DenseDiagnosis diagnose_densely(const mna::Equations& equations) {
  const int n = equations.size() - 1;
  const auto incidence = [n](mna::Pair pair) {
    MatrixXd column = MatrixXd::Zero(n + 1, 1);
    column(pair.plus, 0) += 1;
    column(pair.minus, 0) -= 1;
    return MatrixXd(column.bottomRows(n));
  };
  MatrixXd a = MatrixXd::Zero(n, n);
  MatrixXd b = a;
  for (const mna::Coupling& term : equations.couplings) {
    if (term.kind == mna::Coupling::Kind::dc_aid) continue;
    (term.kind == mna::Coupling::Kind::charge ? a : b) +=
        term.value * incidence(term.row) * incidence(term.column).transpose();
  }
  MatrixXd g = MatrixXd::Zero(n, std::ssize(equations.noise) + 1);
  for (int k = 0; k < std::ssize(equations.noise); ++k) {
    if (equations.noise[k].active) g.col(k) = incidence(equations.noise[k].row);
  }

  const MatrixXd one = MatrixXd::Identity(n, n);
  const MatrixXd q = kernel_projector(a);
  const MatrixXd p = one - q;
  const MatrixXd a1 = a + b * q;
  MatrixXd q1 = kernel_projector(a1);
  DenseDiagnosis dense;
  MatrixXd white, derivative = MatrixXd::Zero(n, g.cols());
  if (q1.isZero()) {
    dense.index = q.isZero() ? 0 : 1;
    white = q * a1.fullPivLu().solve(g);  // their equation 21
  } else {
    // One more link of the chain, with the canonical projector.
    if (!kernel_projector(a1 + b * p * q1).isZero()) return dense;
    q1 = q1 * MatrixXd(a1 + b * p * q1).fullPivLu().solve(b * p);
    const MatrixXd inverse = MatrixXd(a1 + b * p * q1).fullPivLu().inverse();
    dense.index = 2;
    derivative = q * q1 * inverse * g;
    white = (p * q1 + q * (one - q1)) * inverse * g;
  }
  for (int k = 0; k < n; ++k)
    dense.degrees.push_back(derivative.row(k).norm() > 1e-8 ? 1
                            : white.row(k).norm() > 1e-8    ? 0
                                                            : -1);
  return dense;
}

/// A tree to ground and some more branches, of random kinds, with values of about 1.
std::string random_circuit(std::mt19937& random) {
  const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
  const int nodes = 2 + below(5);
  std::string deck = "*\n.tran 1m 1\n";
  for (int k = 1, branches = nodes + below(6); k <= branches; ++k) {
    const int from = k <= nodes ? k : 1 + below(nodes);
    const int to = below(from);
    const double value = 0.5 + below(1000) / 997.0;
    const char kind =
        std::string_view(k <= nodes ? "rrrccllv" : "rrccllvige")[below(k <= nodes ? 8 : 10)];
    const int control = 1 + below(nodes);
    deck +=
        fmt::format("{}{} {} {} {} {} {}\n", kind, k, from, to,
                    kind == 'g' || kind == 'e' ? fmt::format("{} {}", control, below(control)) : "",
                    value, kind == 'r' && below(3) == 0 ? "noisy=0" : "");
  }
  return deck;
}

TEST(Diagnosis, AgreesWithDenseProjectorsOnRandomCircuits) {
  std::mt19937 random(2026);
  std::array<int, 4> by_index{};
  std::array<int, 3> by_degree{};
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string text = random_circuit(random);
    netlist::Diagnostics diagnostics;
    const auto netlist = std::make_shared<const netlist::Netlist>(
        netlist::elaborate(netlist::parse_deck(text, "random.cir", diagnostics), {}, diagnostics));
    const mna::Equations equations = mna::build_equations(netlist, {{1e-3, 1}}, diagnostics);
    if (diagnostics.failed()) continue;  // a loop of sources
    const DenseDiagnosis dense = diagnose_densely(equations);
    ++by_index.at(dense.index);
    if (dense.index == 3) continue;
    const mna::Diagnosis sparse(equations, std::vector<double>(equations.size()));
    ASSERT_EQ(sparse.index(), dense.index) << text;
    for (int k = 1; k < equations.size(); ++k) {
      ASSERT_EQ(sparse.degree({k, 0}), dense.degrees[k - 1])
          << equations.unknowns[k].name << " in\n"
          << text;
      ++by_degree.at(dense.degrees[k - 1] + 1);
    }
  }
  EXPECT_THAT(std::vector(by_index.begin(), by_index.begin() + 3), testing::Each(testing::Gt(20)));
  EXPECT_THAT(by_degree, testing::Each(testing::Gt(10)));
}

TEST(Diagnosis, PerfectCouplingMakesAnInductorsCurrentAlgebraic) {
  const auto degree_at = [](const std::string& coupling) {
    netlist::Diagnostics diagnostics;
    const std::string text = "*\nr1 a 0 50\nl1 a 0 1u\nl2 b 0 9m\nr2 b 0 1k\nk1 l1 l2 " + coupling +
                             "\n.tran 1n 1u\n.save i(l2)\n";
    const Problem problem =
        prepare(netlist::parse_deck(text, "k.cir", diagnostics), {}, diagnostics);
    return problem.diagnosis->degree(problem.probes[0].unknowns);
  };
  EXPECT_EQ(degree_at("0.9"), -1);
  EXPECT_EQ(degree_at("1"), 0);
}

}  // namespace
}  // namespace hiss::analysis
