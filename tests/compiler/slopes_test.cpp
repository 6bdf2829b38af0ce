#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {
namespace {

TEST(Slopes, AgreeWithDifferences) {
  constexpr double step = 1e-7;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> voltage(-1, 1);
  for (const std::string& body : specimens()) {
    const Compiled device(body);
    for (int trial = 0; trial < 20; ++trial) {
      const std::vector<double> controls = device.controls_at({voltage(random), voltage(random)});
      const auto results_with = [&](int control, double change) {
        std::vector<double> moved = controls;
        moved[control] += change;
        return interpret(device.program().code, {device.instance.constants, moved});
      };
      ASSERT_FALSE(device.program().terms.empty());
      for (const Program::Term& term : device.program().terms) {
        for (int control = 0; control < std::ssize(controls); ++control) {
          const auto listed = std::ranges::find(term.controls, control);
          const double slope =
              listed == term.controls.end()
                  ? 0
                  : results_with(control,
                                 0)[term.first_result + 1 + (listed - term.controls.begin())];
          const double difference = (results_with(control, step)[term.first_result] -
                                     results_with(control, -step)[term.first_result]) /
                                    (2 * step);
          EXPECT_NEAR(slope, difference, 1e-5 * (1 + std::abs(slope))) << body;
        }
      }
    }
  }
}

TEST(Slopes, AreFiniteWhereTheValueIs) {
  for (const char* formula :
       {"V(b) * V(b) * sqrt(V(b))", "pow(V(b), 1.7)", "1 / (1 + exp(1000 * V(a)))",
        "V(b) > 0 ? ln(V(b)) : V(a)", "hypot(V(b), V(b))"}) {
    for (const double result :
         Compiled(std::string("analog I(a) <+ ") + formula + ";").results_at({1, 0}))
      EXPECT_TRUE(std::isfinite(result)) << formula;
  }
}

TEST(Ddx, IsThePartialByOneNode) {
  const Compiled device("analog I(a) <+ ddx(V(a, b) * V(a, b) * V(b), V(b));");
  EXPECT_DOUBLE_EQ(device.at_a({5, 2}), 3 * 3 - 2 * 3 * 2);
}

}  // namespace
}  // namespace hiss::compiler::testing
