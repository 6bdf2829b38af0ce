// The Jacobian of the lane kernels against differences of their residual, and the scalar
// linearisation against both. Each lane has a bias of its own, so regions mix within a vector.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "mna/lanes/assembly.hpp"
#include "mna/linearisation.hpp"
#include "tests/mna/circuits.hpp"
#include "tests/mna/specimens.hpp"

namespace hiss::mna::testing {
namespace {

using numeric::lane_count;
using Dense = std::vector<std::vector<double>>;

/// Each pin is fed by a current into 100 Ohm, so that its voltage stays an unknown. The biases
/// are set off from the round values at which laws have corners.
Biased biased_for_lane(const Specimen& specimen, int lane) {
  std::string cards = specimen.elements + "\n" + specimen.models + "\n";
  std::size_t stride = 1;
  for (const Pin& pin : specimen.pins) {
    const std::size_t choice = (lane + lane / pin.voltages.size() * stride) % pin.voltages.size();
    const double voltage = pin.voltages[choice] + 0.0037 * static_cast<double>(stride++);
    cards += fmt::format("ipin{0} 0 {0} {1}\nrpin{0} {0} 0 100\n", pin.node, voltage / 100);
  }
  return Biased(cards);
}

class Evaluation {
 public:
  Evaluation(const LaneCircuit& circuit, double charge_factor) : assembly_(circuit) {
    assembly_.set_time(0);
    assembly_.set_charge_factor(charge_factor);
  }

  /// f + factor q, with no limiting. Leaves the Jacobian there behind.
  LaneVector residual_at(const LaneVector& x) {
    const Point origin(assembly_.circuit());
    Point point = origin;
    point.x = x;
    LaneVector residual(x.size());
    assembly_.load(point, x, Iteration::first, origin.x, origin, residual);
    return residual;
  }

  [[nodiscard]] Dense jacobian(int lane) const {
    const LaneCircuit& circuit = assembly_.circuit();
    Dense matrix(circuit.size(), std::vector<double>(circuit.size()));
    circuit.structure.jacobian.for_each([&](int row, int column, int slot) {
      matrix[row][column] = assembly_.jacobian().at(slot, lane);
    });
    return matrix;
  }

  /// For each lane.
  std::vector<Dense> central_differences(const LaneVector& x) {
    constexpr double step = 1e-6;
    std::vector<Dense> matrices(lane_count, Dense(x.size(), std::vector<double>(x.size())));
    for (std::size_t column = 1; column < x.size(); ++column) {
      for (const double side : {-1, 1}) {
        LaneVector moved = x;
        for (double& value : moved[column].lane) value += side * step;
        const LaneVector residual = residual_at(moved);
        for (std::size_t row = 1; row < x.size(); ++row) {
          for (int lane = 0; lane < lane_count; ++lane)
            matrices[lane][row][column] += side * residual[row][lane] / (2 * step);
        }
      }
    }
    return matrices;
  }

 private:
  Assembly assembly_;
};

Dense scalar_jacobian(const Biased& circuit, double charge_factor) {
  Dense matrix(circuit.x.size(), std::vector<double>(circuit.x.size()));
  for (const Coupling& term : linearise(circuit.equations(), 0, circuit.x).couplings) {
    if (term.kind == Coupling::Kind::dc_aid) continue;
    const double value = term.value * (term.kind == Coupling::Kind::charge ? charge_factor : 1);
    matrix[term.row.plus][term.column.plus] += value;
    matrix[term.row.plus][term.column.minus] -= value;
    matrix[term.row.minus][term.column.plus] -= value;
    matrix[term.row.minus][term.column.minus] += value;
  }
  return matrix;
}

/// An entry counts as no smaller than a hundredth of its row's largest, whose rounding it shares.
Mismatch mismatch_of(const Dense& ours, const Dense& reference, const Equations& equations) {
  Mismatch mismatch;
  for (int row = 1; row < equations.size(); ++row) {
    double largest = 0;
    for (const double entry : reference[row]) largest = std::max(largest, std::abs(entry));
    for (int column = 1; column < equations.size(); ++column) {
      mismatch.include(ours[row][column], reference[row][column], 0.01 * largest,
                       equations.unknowns[row].name + " by " + equations.unknowns[column].name);
    }
  }
  return mismatch;
}

class Jacobian : public ::testing::TestWithParam<Specimen> {
 protected:
  void TearDown() override { numeric::use_set(original_set_); }

 private:
  numeric::InstructionSet original_set_ = numeric::active_set();
};

TEST_P(Jacobian, IsTheSlopeOfTheResidualInEveryLaneAndInstructionSet) {
  std::vector<Biased> lanes;
  lanes.reserve(lane_count);
  for (int lane = 0; lane < lane_count; ++lane) lanes.push_back(biased_for_lane(GetParam(), lane));
  const Equations& equations = lanes.front().equations();
  LaneVector x(equations.size());
  for (int k = 0; k < equations.size(); ++k) {
    for (int lane = 0; lane < lane_count; ++lane) x[k][lane] = lanes[lane].x[k];
  }

  for (const numeric::InstructionSet set : numeric::supported_sets()) {
    numeric::use_set(set);
    const LaneCircuit circuit({lanes.front().problem.equations}, {});
    for (const double charge_factor : {0.0, 1e12}) {
      Evaluation evaluation(circuit, charge_factor);
      const std::vector<Dense> differences = evaluation.central_differences(x);
      evaluation.residual_at(x);
      for (int lane = 0; lane < lane_count; ++lane) {
        SCOPED_TRACE(
            fmt::format("{}, lane {}, charges times {:g}", name_of(set), lane, charge_factor));
        const Dense jacobian = evaluation.jacobian(lane);
        ASSERT_LT(mismatch_of(jacobian, differences[lane], equations), 1e-6);
        ASSERT_LT(mismatch_of(jacobian, scalar_jacobian(lanes[lane], charge_factor), equations),
                  1e-10);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Jacobian, ::testing::ValuesIn(specimens()));

// These have no counterpart in ngspice.
std::vector<Specimen> foreign_specimens() {
  const std::vector<Pin> pins{{"a", {-1, 0.2, 2}}, {"c", sweep(-0.5, 1.5, 7)}};
  return {
      {"gradual_switch", "s1 a 0 c 0 sm", ".model sm vswitch ron=10 roff=1k", pins},
      {"states", "b1 a 0 i=1p*ddt(v(a)*sin(v(c)))+1m*idt(v(c)*v(a),1)", "", pins},
      {"flux", "l1 a c flux={1n*tanh(100*x)} rser=50", "", pins},
      {"functions",
       "b1 a 0 i=1m*(pwrs(v(c),1.5)+hypot(v(a),v(c))+asinh(v(a))*cosh(v(c))+limit(v(a),0,v(c)+2)\n"
       "+ +atan2(v(a),v(c)+2)+table(v(c),0,1,1,3)+(v(a)>0.1 ? 1+log10(v(a)) : 0)*abs(v(c)))",
       "", pins},
  };
}

INSTANTIATE_TEST_SUITE_P(Foreign, Jacobian, ::testing::ValuesIn(foreign_specimens()));

}  // namespace
}  // namespace hiss::mna::testing
