// LTspice's ideal diode, switches and OTA, against the laws of its manual.
#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

double current_at(double voltage, const std::string& cards) {
  return -Biased(fmt::format("v1 a 0 {}\nvc c 0 1\n.save i(v1)\n{}", voltage, cards))
              .value("i(v1)");
}

TEST(IdealDiode, FollowsItsLinesAndLimits) {
  const std::string diode = "d1 a 0 d\n.model d d(ron=10 roff=1meg vfwd=0.6 vrev=5 rrev=100 ";
  EXPECT_NEAR(current_at(0.3, diode + ")"), 0.3e-6, 1e-15);
  EXPECT_NEAR(current_at(1.6, diode + ")"), 0.1 + 0.6e-6, 1e-12);
  EXPECT_NEAR(current_at(-7, diode + ")"), -0.02 - 5e-6, 1e-12);
  EXPECT_NEAR(current_at(0.8, diode + "epsilon=0.4)"), 0.005, 1e-6);
  EXPECT_NEAR(current_at(1.6, diode + "ilimit=0.1)"), 0.1 * std::tanh(1), 1e-6);
  EXPECT_NEAR(current_at(-50, diode + "revilimit=1m)"), -1e-3, 1e-9);
  EXPECT_NEAR(current_at(3.2, "d1 a 0 d n=2 m=3\n.model d d(ron=10 vfwd=0.6)"), 0.3, 1e-9);
}

TEST(IdealDiode, HasTheThermalNoiseOfItsSlopeUnlessItsModelIsNoiseless) {
  const std::string cards = "i1 0 out 1m\nd1 out 0 d\n.model d d(ron=50 vfwd=0.6";
  EXPECT_NEAR(Biased(cards + ")").noise_density("v(out)", 1e3) / (4 * room_kt * 50), 1, 1e-6);
  EXPECT_NEAR(Biased(cards + " t_abs=327.15)").noise_density("v(out)", 1e3) / (8 * room_kt * 50), 1,
              1e-6);
  EXPECT_EQ(Biased(cards + " noiseless)").noise_density("v(out)", 1e3), 0);
}

TEST(ExtendedSwitch, LimitsDropsAndBlocks) {
  const std::string forward = "s1 0 a c 0 s\n.model s sw(ron=10 roff=1e12 vt=0.5 ";
  EXPECT_NEAR(current_at(0.05, forward + "vh=-0.1 ilimit=10m)"), 5e-3, 1e-9);
  EXPECT_NEAR(current_at(-3, forward + "vh=0.1 ilimit=10m)"), -10e-3, 1e-9);
  EXPECT_NEAR(current_at(2, forward + "vser=0.6)"), 0.14, 1e-9);
  EXPECT_NEAR(current_at(-2, forward + "oneway)"), 0, 1e-9);
  const double conductance =
      std::exp(std::log(1e11) / std::numbers::pi * std::atan(5) - std::log(1e13) / 2);
  EXPECT_NEAR(current_at(2, forward + "vh=-0.1 level=2 vser=0.5 ilimit=50m)"),
              0.05 * std::tanh(1.5 * conductance / 0.05), 1e-9);
  EXPECT_NEAR(current_at(-2, forward + "vh=-0.1 level=2 vser=0.5)"), 0, 1e-9);
}

TEST(ExtendedSwitch, HasItsInductanceAndItsNoise) {
  const Simulated run = without_noise(
      "v1 a 0 pulse(0 1 0 1p)\nvc c 0 1\ns1 a 0 c 0 s\n.model s sw(ron=10 vt=0.5 lser=1u)\n.save "
      "i(v1)\n.tran 1n 1u");
  EXPECT_NEAR(nominal_at(run, "i(v1)", 1e-7), -0.1 * (1 - std::exp(-1)), 1e-4);
  EXPECT_NEAR(Biased("vc c 0 1\ns1 out 0 c 0 s\n.model s sw(ron=50 vt=0.5 vh=-0.1 ilimit=1m)")
                      .noise_density("v(out)", 1e3) /
                  (4 * room_kt * 50),
              1, 1e-6);
}

TEST(Ota, FollowsItsLaw) {
  const auto output = [](double input, const std::string& ota) {
    return Biased(fmt::format("v1 p 0 {}\nv2 k 0 -0.5\nr1 out 0 1k\n{}", input, ota))
        .value("v(out)");
  };
  const std::string plain = "a1 0 p 0 0 0 0 out 0 ota g=1m ";
  EXPECT_NEAR(output(0.5, plain + "iout=1m"), std::tanh(0.5), 1e-8);
  EXPECT_NEAR(output(0.5, plain + "linear ref=0.1 rout=1k"), 0.3, 1e-8);
  EXPECT_NEAR(output(-9, plain + "asym isource=1m isink=-0.2m vlow=-1e308"), -0.2, 1e-8);
  EXPECT_NEAR(output(9, plain + "linear"), 2.009 / 1.001, 1e-8);
  EXPECT_NEAR(output(-0.4, "a1 0 p k 0 0 0 out 0 ota g=1m linear"), 0.2, 1e-8);
}

TEST(Ota, HasItsVoltageAndCurrentNoises) {
  const auto density = [](const std::string& noise, double frequency) {
    return Biased(
               "r1 p 0 1k noiseless\nr2 n 0 3k noiseless\n.tran 1u 1\na1 n p 0 0 0 0 out 0 ota "
               "g=1m rout=1k vlow=-9 " +
               noise)
        .noise_density("v(out)", frequency);
  };
  for (const std::string law : {"linear ", "iout=1m "}) {
    EXPECT_NEAR(density(law + "en=10n enk=100", 50) / 3e-16, 1, 1e-6);
    EXPECT_NEAR(density(law + "en=10n*sqrt(1+100/freq)", 50) / 3e-16, 1, 1e-6);
    EXPECT_NEAR(density(law + "in=1p ink=100", 100) / (2 * 16e-18), 1, 1e-6);
    EXPECT_NEAR(density(law + "incm=1p", 100) / 4e-18, 1, 1e-6);
  }
}

TEST(Ota, FollowsANoiseLawOfAnyShapeOrSaysThatItCannot) {
  const std::string cards =
      "r1 p 0 1k noiseless\n.tran 1n 10u\na1 0 p 0 0 0 0 out 0 ota g=1m rout=1k vlow=-9 ";
  for (const double frequency : {1e5, 3e6, 4e7, 5e8}) {
    const auto amplitude = [&](const std::string& law) {
      return std::sqrt(Biased(cards + law).noise_density("v(out)", frequency));
    };
    EXPECT_NEAR(amplitude("en=1u/freq**0.3") / (1e-6 / std::pow(frequency, 0.3)), 1, 1e-3);
    const double peak = 4e-9 * (1 + frequency / 2e6) / (1 + std::pow(frequency / 6e7, 1.5));
    EXPECT_NEAR(amplitude("en=4n*(1+freq/2meg)/(1+(freq/60meg)**1.5)") / peak, 1, 0.05)
        << frequency;
    EXPECT_NEAR(amplitude("in=1p*(freq/1meg)**0.9") / (1e-9 * std::pow(frequency / 1e6, 0.9)), 1,
                0.05)
        << frequency;
  }
  EXPECT_THAT(messages_of(cards + "en=freq > 1meg ? 100n : 1n"), HasSubstr("only to a factor of"));

  // White noise of 10 nV/rtHz behind one pole at 3 MHz.
  const std::string filtered = cards + "en=10n/sqrt(1+(freq/3meg)**2) cout=1p\n.save v(out)";
  const double variance = 1e-16 / (4 * (1e-9 + 1 / (2 * std::numbers::pi * 3e6)));
  EXPECT_NEAR(
      std::pow(simulate_text(filtered, {.covariance = true}).number("/signals/v(out)/std"), 2) /
          variance,
      1, 0.05);
  EXPECT_NEAR(simulate_text(filtered, {.paths = 32}).variance_from("v(out)", 2e-6) / variance, 1,
              0.03 + variance_tolerance(32 * 100));
}

/// An OTA that slews into a capacitor, and two switches of level 2 that follow it to the rails.
constexpr const char* switch_op_amp = R"(.subckt amp plus minus top bottom out
a1 minus plus 0 0 0 0 x 0 ota g=1m iout=100u cout=100p rout=100meg en=20n vlow=-6 vhigh=6
s1 out top x out stage
s2 bottom out out x stage
c1 out 0 2p
.model stage sw(level=2 ron=10 roff=10meg vt=0 vh=-0.1 vser=0.2 epsilon=0.02 ilimit=20m noiseless)
.ends
vt top 0 5
vb bottom 0 -5
x1 in out top bottom out amp
.save v(out)
)";

TEST(Ota, MakesAnOpAmpWithSwitchesThatSlewsClipsAndHasItsNoise) {
  const Simulated step = simulate_text(
      switch_op_amp + std::string("v1 in 0 pulse(-2 7 1u)\nr1 out 0 10k\n.tran 10n 12u"),
      {.paths = 16});
  EXPECT_NEAR(nominal_at(step, "v(out)", 0.5e-6), -2, 1e-3);
  EXPECT_NEAR(nominal_at(step, "v(out)", 3e-6) - nominal_at(step, "v(out)", 2e-6), 1, 0.05);
  EXPECT_NEAR(nominal_at(step, "v(out)", 12e-6), 4.78, 0.02);

  const std::string quiet = switch_op_amp + std::string("v1 in 0 0\n.tran 2n 3u");
  const double variance = 4e-16 * 1e7 / 4;
  EXPECT_NEAR(
      std::pow(simulate_text(quiet, {.covariance = true}).number("/signals/v(out)/std"), 2) /
          variance,
      1, 0.05);
  EXPECT_NEAR(simulate_text(quiet, {.paths = 128}).variance_from("v(out)", 1e-6) / variance, 1,
              0.05 + variance_tolerance(128 * 15));
}

TEST(LtspiceSources, HaveTheirSpecialLaws) {
  EXPECT_NEAR(current_at(4, "b1 a 0 p=2"), 0.5, 1e-12);
  EXPECT_NEAR(current_at(4, "g1 a 0 a 0 2 vto=1 dir=1"), 18, 1e-9);
  EXPECT_NEAR(current_at(0.5, "g1 a 0 a 0 2 vto=1 dir=1"), 0, 1e-12);
  EXPECT_NEAR(current_at(4, "i1 a 0 2 load"), 2, 1e-12);
  EXPECT_NEAR(current_at(0.25, "i1 a 0 2 load"), 1.5, 1e-12);
  const Simulated run =
      without_noise("v1 f 0 0.5\na1 f 0 0 0 0 0 out 0 modulate mark=3k space=1k\n.tran 1u 1m");
  EXPECT_NEAR(nominal_at(run, "v(out)", 0.625e-3), 1, 1e-4);
}

TEST(LtspiceSources, ClampSampleAndDelay) {
  EXPECT_NEAR(current_at(-3, "a1 c 0 0 0 0 0 a 0 varistor rclamp=10"), -0.2, 1e-9);
  const Simulated run = without_noise(R"(v1 a 0 pwl(0 0 10u 10)
vc c 0 pulse(0 1 2u 2n 2n 3u 6u)
a1 a 0 c 0 0 0 edge 0 samplehold
a2 a 0 0 c 0 0 track 0 samplehold
b1 late 0 v=2*delay(v(a), 1.5u)
b2 turns 0 v=idtmod(1meg, 0.25, 2)
.tran 10n 10u)");
  EXPECT_NEAR(nominal_at(run, "v(edge)", 7e-6), 2.001, 1e-4);
  EXPECT_NEAR(nominal_at(run, "v(track)", 4e-6), 4, 1e-4);
  EXPECT_NEAR(nominal_at(run, "v(track)", 7e-6), 5.003, 1e-4);
  EXPECT_NEAR(nominal_at(run, "v(late)", 7e-6), 11, 1e-6);
  EXPECT_NEAR(nominal_at(run, "v(turns)", 7e-6), 1.25, 1e-6);
}

}  // namespace
}  // namespace hiss::mna::testing
