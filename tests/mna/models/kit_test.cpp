// A kit's variation, on the kit of the manual's example.
#include <gtest/gtest.h>

#include "tests/support/simulation.hpp"

namespace hiss::mna::testing {
namespace {

constexpr int chips = 1024;

/// Two equal transistors, each at the gate voltage that carries its current; their drains are
/// held, so that this voltage follows the threshold alone.
test::Simulated sampled_pair(const std::string& variation) {
  return test::simulate_text(
      ".lib \"" HISS_SOURCE_DIR
      "/examples/kit/demo.lib\" ss\n"
      ".subckt held g\ni1 0 d 20u\nx1 d g 0 0 demo_nfet w=8 l=2 nf=2\nv1 ref 0 1\n"
      "r1 d ref 100meg\ne1 g 0 d ref 10\n.ends\n"
      "xa a held\nxb b held\n.nodeset v(xa.d)=1.06 v(xb.d)=1.06\n.save v(a) v(a,b)\n.tran 1m 10m",
      {.paths = chips,
       .seed = 3,
       .noise_scale = 0,
       .parameters = {{variation, 1}},
       .variation = analysis::Variation::sampling});
}

TEST(Kit, MismatchIsDrawnForEachInstanceAndProcessForEachChip) {
  const double tolerance = test::variance_tolerance(chips) / 2;
  const test::Simulated mismatch = sampled_pair("mismatch");
  EXPECT_NEAR(mismatch.signal("v(a)").sigma.back() / (3.5e-3 / 4), 1, tolerance);
  EXPECT_NEAR(mismatch.signal("v(a,b)").sigma.back() / (std::sqrt(2) * 3.5e-3 / 4), 1, tolerance);

  const test::Simulated process = sampled_pair("process");
  EXPECT_NEAR(process.signal("v(a)").sigma.back() / 13e-3, 1, tolerance);
  EXPECT_LT(process.signal("v(a,b)").sigma.back(), 1e-6);
}

TEST(Kit, TheExportedLatchDecidesByTheSignOfItsInput) {
  for (const double input : {-1e-4, 1e-4}) {
    const test::Simulated run =
        test::simulate_example("kit/latch.spice", {.paths = 0, .parameters = {{"vin", input}}});
    EXPECT_NEAR(run.signal("v(outp,outn)").nominal.back(), std::copysign(1.8, input), 0.01);
    EXPECT_EQ(run.messages.find("warning"), std::string::npos) << run.messages;
  }
}

}  // namespace
}  // namespace hiss::mna::testing
