// With its inputs as parameters, a module is simply executed. With them as the bias, it goes
// through selects, loops, slopes, regions and LLVM. Both ways must give the same numbers.
#include <gtest/gtest.h>

#include <cmath>

#include <fmt/core.h>

#include "tests/compiler/lanes.hpp"

namespace hiss::compiler::testing {
namespace {

class RandomText {
 public:
  explicit RandomText(unsigned seed) : random_(seed) {}

  std::string statements(int depth) {
    std::string text = "begin ";
    for (int count = 2 + choice(3); count > 0; --count) text += statement(depth);
    return text + "end\n";
  }

 private:
  int choice(int count) { return static_cast<int>(random_() % count); }
  std::string variable() { return fmt::format("s[{}]", choice(5)); }

  std::string value(int depth) {
    if (depth == 0) {
      const std::array<std::string, 6> leaves{variable(), variable(), "x", "y", "0.7", "g"};
      return leaves.at(choice(6));
    }
    constexpr std::array forms{"({0} + {1})",
                               "({0} - 0.3 * {1})",
                               "tanh({0} * {1})",
                               "{0} / (2 + {1} * {1})",
                               "exp(-{0} * {0}) * {1}",
                               "ln(1.5 + tanh({0} + {1}))",
                               "({0} > 0.113 ? sqrt({0}) : {1})",
                               "min({0}, {1} + 0.013)",
                               "twice({0}, {1})"};
    const std::string first = value(depth - 1), second = value(choice(depth));
    return "(" + fmt::format(fmt::runtime(forms.at(choice(forms.size()))), first, second) + ")";
  }

  std::string statement(int depth) {
    const int kind = depth == 0 ? choice(3) : choice(8);
    const std::string target = variable(), source = value(kind < 3 ? 2 : choice(2));
    if (kind < 2) return fmt::format("{} = {};\n", target, source);
    if (kind == 2) return fmt::format("I(a) <+ {};\n", source);
    const std::string body = statements(depth - 1);
    if (kind < 5) return fmt::format("if ({} > 0.113) {}", source, body);
    if (kind < 7)
      return fmt::format("if ({} < 0.113 && x < 0.9) {} else {}", source, body,
                         statements(depth - 1));
    return fmt::format("for (k[{0}] = 0; k[{0}] < 1.013 + 2 * tanh({1}); k[{0}] = k[{0}] + 1) {2}",
                       depth, source, body);
  }

  std::mt19937 random_;
};

TEST(RandomModules, GiveTheSameOnTheBiasAsOnParameters) {
  constexpr double step = 1e-7;
  std::mt19937 random(5);
  for (unsigned seed = 0; seed < 25; ++seed) {
    const std::string body = RandomText(seed).statements(3);
    const auto module_with = [&](const char* x, const char* y) {
      return fmt::format(R"(
          parameter real p = 0, q = 0, g = 0.4; real x, y, s[0:4]; integer k[1:3];
          analog function real twice; input u, v; twice = u > v + 0.013 ? 2 * v : u; endfunction
          analog begin x = {}; y = {}; s = '{{x, y, 1, 0, x * y}}; {} I(a) <+ V(a) + s[0] + s[3]; end)",
                         x, y, body);
    };
    const Compiled on_bias(module_with("V(a)", "V(b)"));
    Compiled executed(module_with("p", "q"));
    const auto truth = [&](double x, double y) {
      executed.instance =
          executed.module->instantiate(inputs_of(*executed.module, {{"p", x}, {"q", y}}));
      return executed.at_a({x});
    };
    const Program::Term& term = on_bias.program().terms.at(0);
    for (const double spread : {1.0, 0.02}) {
      const Biases biases = random_biases(random, spread);
      const numeric::LaneVector results = run_lanes(on_bias, numeric::active_set(), biases);
      for (int lane = 0; lane < lane_count; lane += 3) {
        const double x = biases[lane][0], y = biases[lane][1], expected = truth(x, y);
        ASSERT_NEAR(on_bias.at_a({x, y}), expected, 1e-9 * (1 + std::abs(expected))) << body;
        ASSERT_NEAR(results[term.first_result][lane], expected, 1e-9 * (1 + std::abs(expected)))
            << body;
        // Along a direction in which every control moves.
        const std::vector<double> moves = on_bias.controls_at({1, 0.6});
        double slope = 0;
        for (std::size_t k = 0; k < term.controls.size(); ++k)
          slope += moves[term.controls[k]] * results[term.first_result + 1 + k][lane];
        const double difference =
            (truth(x + step, y + 0.6 * step) - truth(x - step, y - 0.6 * step)) / (2 * step);
        ASSERT_NEAR(slope, difference, 1e-4 * (1 + std::abs(slope))) << body;
      }
    }
  }
}

}  // namespace
}  // namespace hiss::compiler::testing
