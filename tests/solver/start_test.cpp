// A block goes on from a given state as if it had never stopped.
#include <gtest/gtest.h>

#include "solver/block/block.hpp"
#include "solver/start/initial_point.hpp"

namespace hiss::solver {
namespace {

Transient rectifier() {
  netlist::Diagnostics diagnostics;
  const auto deck = netlist::parse_deck(
      "*\nv1 a 0 sin(0 2 1meg)\nd1 a b d\n.model d d cjo=1p\nr1 b 0 1k\nc1 b 0 1n\n", "test.cir",
      diagnostics);
  const auto equations = std::make_shared<const mna::Equations>(mna::build_equations(
      std::make_shared<const netlist::Netlist>(netlist::elaborate(deck, {}, diagnostics)),
      {.time_scale = {1e-8, 2e-6}}, diagnostics));
  const std::array observed{mna::Pair{2, 0}};
  Transient transient{
      .circuit = std::make_shared<const mna::LaneCircuit>(mna::LaneEquations{equations}, observed),
      .timing = {.stop = 2e-6, .spacing = 1e-8, .longest_step = 1e-8},
      .probes = {{.name = "v(b)", .unknowns = observed.front()}}};
  Engine engine(*transient.circuit, make_lane_lu);
  transient.start = operating_point(engine).point;
  return transient;
}

TEST(GivenStart, GivesTheRestOfTheSamePaths) {
  const Transient transient = rectifier();
  const noise::NoisePlan noise(transient.circuit->structure.processes, {1e-8, 1e5}, 1, 1);
  BlockSetup setup{transient.circuit, &noise};
  std::optional<History> halfway;
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    if (stepper.time() <= 1.2e-6) halfway = stepper.history();
  };
  const PilotRun pilot = run_pilot(transient, setup, nullptr);
  ASSERT_EQ(pilot.record.ending, Ending::finished);

  const BlockRecord rest =
      run_block(transient, pilot.course,
                {transient.circuit, &noise, 0, halfway.value_or(History{})}, nullptr);
  EXPECT_NEAR(rest.times.front(), 1.2e-6, 1e-8);
  const Lanes& whole = pilot.record.stored.back();
  EXPECT_GT(std::abs(whole[0] - whole[1]), 1e-8);
  for (int lane = 0; lane < numeric::lane_count; ++lane)
    EXPECT_NEAR(rest.stored.back()[lane], whole[lane], 1e-12);
}

}  // namespace
}  // namespace hiss::solver
