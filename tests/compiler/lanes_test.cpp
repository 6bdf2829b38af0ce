#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "compiler/lanes/emitter.hpp"
#include "compiler/lanes/llvm.hpp"
#include "compiler/lanes/loader.hpp"
#include "tests/compiler/lanes.hpp"

namespace hiss::compiler::testing {
namespace {

TEST(LaneCode, AgreesWithTheInterpreterOnEveryInstructionSet) {
  std::mt19937 random(2);
  int most_stages = 0;
  for (const std::string& body : specimens()) {
    const Compiled device(body);
    for (const InstructionSet set : numeric::supported_sets()) {
      most_stages = std::max(most_stages, device.instance.kernel->code(set).stage_count);
      for (int trial = 0; trial < 12; ++trial) {
        const Biases biases = random_biases(random, trial % 2 == 0 ? 1 : 1e-3);
        const numeric::LaneVector results = run_lanes(device, set, biases);
        for (int lane = 0; lane < lane_count; ++lane) {
          const std::vector<double> expected = device.results_at(biases[lane]);
          for (std::size_t k = 0; k < expected.size(); ++k)
            ASSERT_NEAR(results[k][lane], expected[k], 1e-10 * (1 + std::abs(expected[k])))
                << name_of(set) << body;
        }
      }
    }
  }
  EXPECT_GT(most_stages, 2);
}

TEST(LaneCode, GivesTheSameRowsWithoutSlopes) {
  std::mt19937 random(5);
  for (const std::string& body : specimens()) {
    const Compiled device(body);
    for (const InstructionSet set : numeric::supported_sets()) {
      const Biases biases = random_biases(random, 1);
      const numeric::LaneVector results =
          run_lanes(device, device.instance.kernel->code(set, Form::values_only), biases);
      for (const Program::Sum& row : device.program().rows) {
        for (const Program::Slot slot : {row.of_currents, row.of_charges}) {
          for (int lane = 0; slot != Program::none && lane < lane_count; ++lane) {
            const double expected = device.results_at(biases[lane])[slot];
            ASSERT_NEAR(results[slot][lane], expected, 1e-10 * (1 + std::abs(expected)))
                << name_of(set) << body;
          }
        }
      }
    }
  }
}

TEST(LaneCode, KeepsEachLanesBitsWhateverItsNeighboursDo) {
  std::mt19937 random(3);
  for (const std::string& body : specimens()) {
    const Compiled device(body);
    for (const InstructionSet set : numeric::supported_sets()) {
      Biases biases = random_biases(random, 1e-3);
      const numeric::LaneVector calm = run_lanes(device, set, biases);
      const std::array<double, 4> wild{NAN, INFINITY, -1e300, -biases[0][0]};
      for (int lane = 1; lane < lane_count; lane += 2)
        biases[lane] = {wild[lane / 2 % 4], wild[lane / 4]};
      const numeric::LaneVector disturbed = run_lanes(device, set, biases);
      for (std::size_t k = 0; k < calm.size(); ++k) {
        for (int lane = 0; lane < lane_count; lane += 2)
          ASSERT_EQ(disturbed[k][lane], calm[k][lane]) << body;
      }
    }
  }
}

TEST(LaneCode, HasTheCommonFunctionsRightAtEveryArgument) {
  const std::vector<double> arguments{
      0, 1e-300, 1e-9, 0.3466, 0.5, 0.7071, 1,          1 + 1e-12, 1.4143,   2,
      3, 19.5,   707,  709.7,  710, 1e6,    0x1p52 + 1, 1e300,     INFINITY, NAN};
  const std::map<std::string, Op> functions{{"exp(V(a))", Op::exp},
                                            {"ln(V(a))", Op::log},
                                            {"tanh(V(a))", Op::tanh},
                                            {"floor(V(a))", Op::floor},
                                            {"pow(V(a), V(b))", Op::power}};
  for (const auto& [formula, op] : functions) {
    const Compiled device("analog I(a) <+ " + formula + ";");
    for (const InstructionSet set : numeric::supported_sets()) {
      for (const double size : arguments) {
        Biases biases;
        for (int lane = 0; lane < lane_count; ++lane)
          biases[lane] = {lane < 8 ? size : -size, lane % 8 * 0.5 - 1};
        const numeric::Lanes values = run_lanes(device, set, biases)[0];
        for (int lane = 0; lane < lane_count; ++lane) {
          const double x = biases[lane][0], y = biases[lane][1], expected = compute(op, x, y);
          if (op == Op::power && x <= 0 && (x == 0 || std::isinf(x)))
            continue;  // signs of 0 and infinity
          const double error = op == Op::power ? 1e-15 * (1 + std::abs(y * std::log(size))) : 1e-15;
          EXPECT_TRUE(values[lane] == expected ||
                      (std::isnan(values[lane]) && std::isnan(expected)) ||
                      std::abs(values[lane] - expected) <= error * std::abs(expected) + 1e-307)
              << formula << " at " << x << ", " << y << " is " << values[lane] << " with "
              << name_of(set);
        }
      }
    }
  }
}

TEST(LaneCode, EndsALoopThatWouldNotAndNamesOnlyThoseLanes) {
  const Compiled device(
      "real x; analog begin x = V(a); while (x > 0) while (x > 0) x = x + 1; I(a) <+ x; end");
  Biases biases;
  for (int lane = 0; lane < lane_count; ++lane) biases[lane] = {lane == 5 ? 1.0 : -1.0};
  const numeric::LaneVector results = run_lanes(device, numeric::active_set(), biases);
  for (int lane = 0; lane < lane_count; ++lane)
    EXPECT_EQ(results[device.program().fault][lane] != 0, lane == 5);
}

TEST(LaneCode, IsTheSameFromEitherLinker) {
  const Compiled device(specimens().back());
  const InstructionSet set = numeric::active_set();

  const std::string object = compile_object(emit(device.program().code, set), set);
#ifdef __x86_64__
  EXPECT_NE(place_object(object), nullptr);
#endif
  LaneCode linked = device.instance.kernel->code(set);
  linked.run = reinterpret_cast<LaneCode::Function>(link_object(object));
  std::mt19937 random(4);
  const Biases biases = random_biases(random, 1);
  EXPECT_EQ(lane_of(run_lanes(device, linked, biases), 3),
            lane_of(run_lanes(device, set, biases), 3));
}

}  // namespace
}  // namespace hiss::compiler::testing
