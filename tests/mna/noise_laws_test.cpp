// Noise densities: against ngspice's .noise where the two have one law, else against physics.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/mna/circuits.hpp"
#include "tests/mna/comparison.hpp"

namespace hiss::mna::testing {
namespace {

constexpr double kt = noise::boltzmann * 300.15;

/// Of the current that the source v1 takes.
double current_noise(const std::string& cards, double frequency = 1) {
  return Biased(cards + "\n.save i(v1)").noise_density("i(v1)", frequency);
}

TEST(NoiseDensity, IsThatOfNgspiceFromFlickerToRollOff) {
  const std::string divider = "vin in 0 dc 5 ac 1\nr0 in out 10k\nc0 out 0 10p\n";
  const std::string stage = "v0 s 0 9\nr0 s out 1k\nr1 in g 1k\nvin in 0 ac 1 dc ";
  const std::string mos =
      stage +
      "1.5\nm1 out g 0 0 mm w=10u l=2u\n.model mm nmos vto=0.7 kp=50u kf=1e-27 af=1.3 ld=0.1u ";
  for (const std::string& cards : {
           divider + "r1 out 0 3k m=2\nr2 out 0 9k noisy=0",
           divider + "r1 out 0 1k rm\n.model rm r kf=1e-10 af=1.6 ef=1.1",
           divider + "r1 out 0 rm w=2u l=20u m=3\n"
                     ".model rm r rsh=100 kf=1e-20 af=1.6 narrow=0.1u short=0.2u lf=1.1 wf=0.9",
           divider + "d1 out 0 dm\n.model dm d rs=20 cjo=10p kf=1e-14 af=1.3",
           divider + "d1 0 out dm\n.model dm d rs=20 bv=3 kf=1e-14",
           stage + "0.65\nq1 out g 0 qm m=2\n.model qm npn rb=100 re=2 rc=10 vaf=50 ikf=10m\n"
                   "+ ise=1e-14 cje=2p cjc=1p tf=0.3n kf=1e-14 af=1.3",
           stage + "-1\nj1 out g 0 jm m=2\n.model jm njf beta=1m rs=10 rd=10 kf=1e-14 af=1.3",
           mos + "rs=10 rd=10",
           mos + "level=2 tox=20n",
           mos + "level=3 tox=20n",
       }) {
    for (const std::string temperature : {"\n.temp 27", "\n.temp 70"}) {
      EXPECT_LT(noise_mismatch(cards + temperature, {1, 1e3, 1e7}), 1e-4) << cards << temperature;
    }
  }
}

TEST(NoiseDensity, IsFourKtTimesTheConductanceAtRest) {
  const std::string mos = "vg g 0 2\nm1 a g 0 0 mm\n.model mm nmos vto=0.7 gamma=0.5 ";
  for (const std::string& cards : std::vector<std::string>{
           "d1 a 0 dm\n.model dm d is=1u rs=9k",
           "q1 a 0 0 qm\n.model qm npn is=1u br=3 rc=9k",
           "q1 0 a 0 qm\n.model qm pnp is=1u bf=9 rb=9k rbm=1k irb=1m",
           "q1 a 0 0 qm\n.model qm npn is=1u rco=9k gamma=3",
           "q1 0 0 0 a qm\n.model qm npn iss=1u",
           "j1 a 0 0 jm\n.model jm njf b=0.7 lambda=0.1 rd=900",
           "j1 0 a 0 jm\n.model jm pjf is=1u",
           mos + "lambda=0.1 rsh=900",
           mos + "level=2 uexp=0.2 nsub=1e16 xj=0.3u delta=1 vmax=5e4 nfs=1e11",
           mos + "level=3 theta=0.1 nsub=1e16 xj=0.3u delta=1 vmax=5e4 nfs=1e11",
           "vg g 0 0.6\nm1 a g 0 0 mm w=1\n.model mm nmos level=3 vto=0.7 nfs=1e11",
           "m1 a 0 0 0 mm\n.model mm nmos vto=1 is=1u",
           "vg g 0 1\ns1 a 0 g 0 sm\n.model sm sw ron=50",
           "vg g 0 -1\ns1 a 0 g 0 sm\n.model sm sw roff=5k",
           "vg g 0 0.4\ns1 a 0 g 0 sm\n.model sm vswitch",
           "r1 a 0 r={1k+v(a)}",
           "l1 a 0 1m rser=5 rpar=90",
       }) {
    const Biased circuit("v1 a 0 0\n.options gmin=1e-18\n.save i(v1)\n" + cards);
    const double conductance = -circuit.response({1}, 1)[circuit.unknown("i(v1)")].real();
    EXPECT_NEAR(circuit.noise_density("i(v1)", 1) / (4 * kt * conductance), 1, 1e-6) << cards;
  }
}

TEST(NoiseDensity, OfAResistorFollowsItsOwnTemperature) {
  EXPECT_NEAR(current_noise("v1 a 0 1\nr1 a 0 1k temp=327.15") / (8 * kt / 1e3), 1, 1e-9);
}

TEST(NoiseDensity, OfAResistorFollowsTheTemperatureOfItsModel) {
  const std::string resistor = "v1 a 0 1\nr1 a 0 rm 1k\n.model rm res ";
  EXPECT_EQ(current_noise(resistor + "t_abs=-273.15"), 0);
  EXPECT_NEAR(current_noise(resistor + "t_rel_global=300.15") / (8 * kt / 1e3), 1, 1e-9);
}

TEST(NoiseDensity, OfAReverseBiasedJunctionIsTheShotNoiseOfItsLeakage) {
  EXPECT_NEAR(
      current_noise("v1 a 0 -3\nd1 a 0 dm\n.model dm d is=1u") / (2e-6 * noise::elementary_charge),
      1, 1e-9);
}

TEST(NoiseDensity, OfAChannelFollowsVanDerZielInEitherDirection) {
  constexpr double conductance = 1e-3 * 2;
  for (const double vds : {0.2, 1.0, 1.9, 5.0}) {
    const double a = std::max(1 - vds / 2, 0.0);
    const double expected = 8.0 / 3 * kt * conductance * (1 + a + a * a) / (1 + a);
    for (const char* device : {"m1 d 0 0 0 mm", "m1 0 0 d 0 mm", "j1 d 0 0 jm", "j1 0 0 d jm"}) {
      const std::string cards =
          fmt::format("v1 d 0 {}\n{}\n.model mm nmos vto=-2 kp=1m\n.model jm njf vto=-2 beta=0.5m",
                      vds, device);
      EXPECT_NEAR(current_noise(cards) / expected, 1, 1e-6) << cards;
    }
  }
}

TEST(NoiseDensity, OfASaturatedChannelInWeakInversionIsShotNoise) {
  for (const int level : {2, 3}) {
    const Biased circuit(fmt::format(
        "v1 d 0 1\nvg g 0 0.4\nm1 d g 0 0 mm w=1\n.model mm nmos level={} vto=0.7 nfs=1e11 is=0\n"
        ".options gmin=1e-18\n.save i(v1)",
        level));
    const double shot = 2 * noise::elementary_charge * -circuit.value("i(v1)");
    EXPECT_NEAR(circuit.noise_density("i(v1)", 1) / shot, 1, 1e-3) << level;
  }
}

TEST(NoiseDensity, OfMosFlickerFollowsNlev) {
  constexpr double width = 10e-6;
  constexpr double length = 2e-6;
  constexpr double oxide = 3.9 * 8.854214871e-12 / 20e-9;
  constexpr double gm = 50e-6 * width / length;  // at an overdrive of 1 V
  const double by_current = 1e-24 * std::pow(gm / 2, 1.2) / std::pow(10, 0.9);
  const double by_gm = 1e-24 * gm * gm / std::pow(10, 1.2);
  const std::string stage =
      "v1 d 0 3\nvg g 0 1\nm1 d g 0 0 mm w=10u l=2u\n.model mm nmos kp=50u tox=20n af=1.2 ef=0.9 ";
  for (const auto& [nlev, expected] : {std::pair{0, by_current / (oxide * length * length)},
                                       {1, by_current / (oxide * width * length)},
                                       {2, by_gm / (oxide * width * length)},
                                       {3, by_gm / (oxide * width * length)}}) {
    const double flicker = current_noise(fmt::format("{}kf=1e-24 nlev={}", stage, nlev), 10) -
                           current_noise(stage, 10);
    EXPECT_NEAR(flicker / expected, 1, 1e-6) << nlev;
  }
}

TEST(NoiseDensity, OfAResistorThatFollowsItsVoltageHasItsModelsFlicker) {
  const std::string resistor = "v1 a 0 2\nr1 a 0 rm r={500*v(a)}\n.model rm r af=2 ";
  const double flicker = current_noise(resistor + "kf=1e-12", 10) - current_noise(resistor, 10);
  EXPECT_NEAR(flicker / (1e-12 * 2e-3 * 2e-3 / 10), 1, 1e-6);
}

TEST(NoiseDensity, OfAnExpressionIsOneSidedAndScalesWithItsFactor) {
  const std::string source =
      "v1 a 0 3\nb1 a 0 i=v(a)*white_noise(2e-20)+2*flicker_noise(5e-18, 1.5)";
  EXPECT_NEAR(current_noise(source, 100) / (9 * 2e-20 + 4 * 5e-18 / 1e3), 1, 1e-12);
}

}  // namespace
}  // namespace hiss::mna::testing
