// Waveforms and elements with memory, against ngspice or a closed form.
#include <numbers>

#include <gtest/gtest.h>

#include "tests/mna/circuits.hpp"
#include "tests/mna/comparison.hpp"

namespace hiss::mna::testing {
namespace {

Mismatch waveform_mismatch(const std::string& waveform) {
  return transient_mismatch("v1 a 0 " + waveform + "\n.save v(a)\n.tran 5n 10u");
}

TEST(Waveforms, WithCornersAreThoseOfNgspiceToRounding) {
  for (const char* waveform :
       {"pulse(1 3 1u 0.5u 0.2u 1u 3u)", "pulse(0 1)", "pulse(0 1 1u 0 0 2u)",
        "pulse(0 1 -1u 1u 1u 1u 4u)", "pulse(0 1 0 1u 1u 2u 3u)", "pulse(0 1 1u 0.1u 0.1u 1u 2u 2)",
        "pulse(0 1 1u 1u 1u 0 4u)", "pwl(1u 1 2u 3 4u -1)", "pwl(0 0 1u 1 3u -1 4u 0) r=0",
        "pwl(1u 1 2u 3 3u 1) r=1u td=0.5u"}) {
    EXPECT_LT(waveform_mismatch(waveform), 1e-12) << waveform;
  }
}

// Both results are interpolated between steps of 5 ns.
TEST(Waveforms, WithCurvesAreThoseOfNgspice) {
  for (const char* waveform :
       {"sin(1 2 300k 1u 1e5 30)", "sin(0 1)", "exp(1 2 1u 1u 4u 2u)", "exp(0 1 0 1u 5u 1u)",
        "sffm(1 2 500k 2 100k)", "sffm(1 2 500k 2 100k 30 60)", "am(2 1 100k 500k 1u)",
        "am(2 1 100k 500k 1u 30 30)"}) {
    EXPECT_LT(waveform_mismatch(waveform), 5e-5) << waveform;
  }
}

TEST(Waveforms, AmTakesThePhaseOfItsCarrierAndThenThatOfItsSignal) {
  const Waveform am({.waveform = {netlist::Waveform::Shape::am, {2, 3, 1, 5, 0, 90, 30}}}, {1, 1});
  EXPECT_NEAR(am.at(1), 2 * (3 + 0.5), 1e-12);
}

TEST(Waveforms, ASineHoldsStillAfterItsCycles) {
  const Waveform sine({.waveform = {netlist::Waveform::Shape::sine, {1, 2, 1, 0, 0, 0, 2.25}}},
                      {1, 1});
  EXPECT_NEAR(sine.at(7.6), 3, 1e-12);
  EXPECT_EQ(sine.corner_after(1), 2.25);
}

TEST(Line, ReflectsAsInNgspice) {
  const std::string bench =
      "v1 a 0 pulse(1 2 1n 1n 1n 5n)\nr1 a b 20\nr2 c 0 200\n.save v(b) v(c)\n.tran 10p 30n\n";
  EXPECT_LT(transient_mismatch(bench + "t1 b 0 c 0 z0=50 td=3n\nc1 c 0 5p"), 2e-4);
  EXPECT_LT(transient_mismatch(bench + "t1 b 0 c 0 z0=75 f=100meg nl=0.3"), 2e-4);
}

TEST(Switches, FollowTheirHysteresis) {
  const std::string bench =
      "v1 a 0 sin(0 1 100k)\nr0 0 a 1k\nv2 s 0 1\nr1 out 0 1k\nc1 out 0 10n\n.save v(out)\n.tran "
      "10n 10u\n";
  for (const std::string cards :
       {"s1 s out a 0 sm\n.model sm sw vt=0.2 vh=0.3 ron=500 roff=1meg",
        "w1 s out v1 sm\n.model sm csw it=-0.2m ih=0.3m ron=500 roff=1meg"}) {
    // Both programs find the instant of switching only to a step, which the capacitor hides.
    EXPECT_LT(transient_mismatch(bench + cards), 3e-3) << cards;
  }
}

TEST(Switches, StartInTheStateOfTheirFlagWithinTheHysteresis) {
  const std::string bench =
      "i1 0 out 1m\nv1 c 0 0.1\n.model sm sw vh=0.5 ron=1k roff=5k\ns1 out 0 c 0 sm ";
  EXPECT_NEAR(Biased(bench + "on").value("v(out)"), 1, 1e-9);
  EXPECT_NEAR(Biased(bench + "off").value("v(out)"), 5, 1e-9);
}

TEST(ExpressionElements, StoreWhatTheyDoInNgspice) {
  for (const std::string element : {"c1 b 0 c={1n*(1+v(b)*v(b))}", "c1 b 0 c={1n*(2+v(a))}",
                                    "c1 b 0 q={1n*v(b)*(1+v(b)*v(b))}", "l1 b 0 l={1m*(2+v(a))}"}) {
    EXPECT_LT(
        transient_mismatch(
            "v1 a 0 sin(0 1 200k)\nr1 a b r={1k*(2+v(a))}\n.save v(b)\n.tran 5n 10u\n" + element),
        1e-4)
        << element;
  }
}

TEST(ExpressionElements, DdtAndIdtAreTheDerivativeAndTheIntegral) {
  const results::Result result =
      simulated(
          "v1 a 0 sin(0 1 1)\nb1 slope 0 v=ddt(v(a)*v(a))\nb2 area 0 v=idt(v(a), 3)\n.tran 0.5m 1")
          .result;
  constexpr double omega = 2 * std::numbers::pi;
  for (const double time : {0.1, 0.33, 0.9}) {
    EXPECT_NEAR(value_at(result, "v(slope)", time), omega * std::sin(2 * omega * time),
                1e-4 * omega);
    EXPECT_NEAR(value_at(result, "v(area)", time), 3 + (1 - std::cos(omega * time)) / omega, 1e-5);
  }
}

TEST(StoredCharge, DelaysTheTurnOffAsInNgspice) {
  const std::string bench =
      "v1 a 0 pulse(-2 3 10n 10n 10n 100n)\nr1 a b 1k\nv2 s 0 5\nr2 s c 500\n.save v(b) v(c)\n"
      ".options reltol=1e-6\n.tran 20p 300n\n";
  for (const std::string cards :
       {"d1 b 0 dm\nc1 b c 1p\n.model dm d tt=20n cjo=5p isr=1n nr=2 ikf=5m",
        "q1 c b 0 qm\n.model qm npn cje=5p cjc=3p tf=0.5n tr=30n xtf=2 itf=5m rb=50 xcjc=0.5",
        "q1 c b 0 qm\n.model qm npn cje=5p cjc=3p tf=0.5n rco=200 gamma=1n"}) {
    EXPECT_LT(transient_mismatch(bench + cards), 1e-3) << cards;
  }
}

TEST(Parasitics, AreTheElementsThatTheyStandFor) {
  const auto impedance = [](const std::string& cards) {
    const Biased circuit("i1 0 out 0\nr0 out 0 1k\n" + cards);
    return circuit.response({1}, 1e6)[circuit.unknown("v(out)")];
  };
  EXPECT_LT(std::abs(impedance("c1 out 0 1n rser=30 lser=9u rpar=500 cpar=0.2n") -
                     impedance("r1 out a 30\nl1 a b 9u\nc1 b 0 1n\nr2 out 0 500\nc2 out 0 0.2n")),
            1e-9);
  EXPECT_LT(std::abs(impedance("l1 out 0 9u rser=30 rpar=500 cpar=0.2n") -
                     impedance("r1 out a 30\nl1 a 0 9u\nr2 out 0 500\nc2 out 0 0.2n")),
            1e-9);
}

}  // namespace
}  // namespace hiss::mna::testing
