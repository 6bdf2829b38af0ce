// Currents and capacitances against ngspice, bias by bias, and what replaces that where hiss's
// models are its own.
#include <numbers>

#include <gtest/gtest.h>

#include "tests/mna/circuits.hpp"
#include "tests/mna/specimens.hpp"

namespace hiss::mna::testing {
namespace {

// ngspice's k/q, which is from before the SI fixed both, accounts for 1e-5 in a junction's current.
constexpr double curve_tolerance = 1e-4;

class Curves : public ::testing::TestWithParam<Specimen> {
 protected:
  static void compare_at(const std::string& celsius) {
    const Specimen& specimen = GetParam();
    const Traces traces =
        trace(specimen.elements, specimen.models + "\n.temp " + celsius, specimen.pins);
    EXPECT_LT(traces.current, curve_tolerance);
    if (specimen.charges == Specimen::Charges::by_capacitance) {
      EXPECT_LT(traces.capacitance, curve_tolerance);
    }
  }
};

TEST_P(Curves, AreThoseOfNgspiceAtRoomTemperature) { compare_at("27"); }
TEST_P(Curves, AreThoseOfNgspiceWhenHot) { compare_at("70"); }
TEST_P(Curves, AreThoseOfNgspiceWhenCold) { compare_at("-20"); }

INSTANTIATE_TEST_SUITE_P(Each, Curves, ::testing::ValuesIn(specimens()));

TEST(Diode, LeaksItsSaturationCurrentAndTheRecombinationCurrentOfThreeThermalVoltages) {
  const double vt = noise::boltzmann * 300.15 / noise::elementary_charge;
  const double width = 1 + 3 * vt;
  const double generation = std::pow(width * width + 0.005, 0.25) * (1 - std::exp(-1.5));
  const Biased diode("v1 a 0 -5\nd1 a 0 dm\n.model dm d is=1u isr=2u nr=2\n.save i(v1)");
  EXPECT_NEAR(diode.value("i(v1)"), 1e-6 + 2e-6 * generation + 5e-12, 1e-14);
}

TEST(Diode, FollowsTheTemperatureLawOfBreakdownThatPspiceHas) {
  const Biased zener("i1 0 a 1m\nd1 0 a dm\n.model dm d bv=6 ibv=1m tbv1=1m tbv2=1e-5\n.temp 77");
  EXPECT_NEAR(zener.value("v(a)"), 6 * (1 + 50e-3 + 2500e-5), 1e-5);
}

TEST(Multiplicity, IsThatManyInParallelInCurrentCapacitanceAndNoise) {
  const std::string models =
      ".model dm d rs=9 cjo=1p tt=1n ikf=1m kf=1e-14 af=1.3\n"
      ".model qm npn rb=90 rbm=9 irb=1u rc=9 rco=90 qco=1p cjc=1p tf=1n kf=1e-14 af=1.3\n"
      ".model jm njf rd=9 cgd=1p kf=1e-14 af=1.3\n"
      ".model mm nmos level=3 vto=0.3 rsh=9 cbd=1p kf=1e-27 af=1.3\n"
      ".model rm r kf=1e-10 af=1.6\n.model sm sw vt=0.1 ron=900\n"
      "vin in 0 0.8\nr0 in out 100\n";
  const auto thrice = [](const std::string& card) {
    return card[0] + ("1" + card.substr(1)) + "\n" + card[0] + "2" + card.substr(1) + "\n" +
           card[0] + "3" + card.substr(1);
  };
  for (const std::string card :
       {"d out 0 dm", "q out out 0 qm", "j out 0 0 jm", "m out out 0 0 mm", "r out 0 1k rm",
        "c out 0 1n rser=9 lser=1u", "l out 0 1m rser=9", "s out 0 in 0 sm",
        "b out 0 i=1m*v(out)+white_noise(1e-20)+flicker_noise(1e-14)"}) {
    const Biased one(models + card + " m=3");
    const Biased three(models + thrice(card));
    const int out = one.unknown("v(out)");
    EXPECT_NEAR(one.x[out], three.x[out], 1e-8) << card;
    EXPECT_LT(std::abs(one.response({1}, 1e7)[out] / three.response({1}, 1e7)[out] - 1.0), 1e-6)
        << card;
    for (const double frequency : {1.0, 1e7}) {
      EXPECT_NEAR(one.noise_density("v(out)", frequency) / three.noise_density("v(out)", frequency),
                  1, 1e-6)
          << card;
    }
  }
}

TEST(Bipolar, WithAnAreaIsThatManyInParallelInSaturationToo) {
  const std::string stage = "i1 0 b 1m\ni2 0 c 1m\n.model qm npn br=2 isc=1e-14 rc=5\nq1 c b 0 qm ";
  EXPECT_NEAR(Biased(stage + "4").value("v(c)"), Biased(stage + "m=4").value("v(c)"), 1e-9);
}

TEST(Bipolar, StoresQcoTimesKAtEachEndOfItsEpilayer) {
  const Biased circuit("v1 b 0 0.3\nq1 0 b b qm\n.model qm npn is=0 rco=10 gamma=1e-4 qco=1p");
  const double vt = noise::boltzmann * 300.15 / noise::elementary_charge;
  const double injection = 1e-4 * std::exp(0.3 / vt);
  const double slope = injection / (2 * vt * std::sqrt(1 + injection));
  const double susceptance = -circuit.response({1}, 1)[circuit.unknown("i(v1)")].imag();
  EXPECT_NEAR(susceptance / (2 * std::numbers::pi) / (2e-12 * slope), 1, 1e-6);
}

TEST(GradualSwitch, HasALogResistanceThatIsACubicOfItsControl) {
  for (const double share : {-0.5, 0.0, 0.2, 0.5, 0.9, 1.5}) {
    const double centred = std::clamp(share, 0.0, 1.0) - 0.5;
    const double resistance = 1e3 * std::pow(1e-4, 1.5 * centred - 2 * std::pow(centred, 3));
    const std::string control =
        "i1 0 out 1m\nv1 c 0 " + std::to_string(1 + 2 * share) + "\nr1 0 c 1k\n";
    for (const std::string cards : {"s1 out 0 c 0 sm\n.model sm vswitch voff=1 von=3",
                                    "s1 out 0 c 0 sm\n.model sm sw vt=2 vh=-1",
                                    "w1 out 0 v1 sm\n.model sm iswitch ioff=-1m ion=-3m"}) {
      const Biased circuit(control + cards + " ron=10 roff=100k");
      EXPECT_NEAR(circuit.value("v(out)") / (1e-3 * resistance), 1, 1e-6)
          << cards << " at " << share;
    }
  }
}

}  // namespace
}  // namespace hiss::mna::testing
