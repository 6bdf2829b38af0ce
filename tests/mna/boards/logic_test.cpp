// Gates and flip-flops of both dialects: their levels and delays, and the timing of each path.
#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

/// Three inputs of unlike periods, with slow edges that are unknown for a while.
Mismatch digital_mismatch(const std::string& cards, const std::string& run = "") {
  return transient_mismatch(R"(va a 0 pulse(0 3 103n 30n 30n 170n 410n)
vb b 0 pulse(0 3 211n 30n 30n 580n 1230n)
vc c 0 pulse(0 3 1790n 30n 30n 250n 2460n)
ain [a b c] [da db dc] adc
.model adc adc_bridge(in_low=1 in_high=2 rise_delay=3n fall_delay=2n)
aout [y] [out] dac
.model dac dac_bridge(out_low=0.5 out_high=3 t_rise=12n t_fall=8n)
r1 out 0 1k
.save v(out)
.tran 0.2n 5u )" + run + "\n" +
                            cards);
}

TEST(XspiceLogic, GatesAreThoseOfNgspice) {
  for (const char* type : {"d_and", "d_nand", "d_or", "d_nor", "d_xor", "d_xnor"})
    EXPECT_LT(digital_mismatch(
                  fmt::format("a1 [da ~db] y g\n.model g {}(rise_delay=30n fall_delay=22n)", type)),
              0.05)
        << type;
  for (const char* run : {"", "uic"})
    EXPECT_LT(
        digital_mismatch("a1 da y g\n.model g d_inverter(rise_delay=60n fall_delay=55n)", run),
        0.05)
        << run;
  EXPECT_LT(digital_mismatch("a1 da db y g\na2 y up\n.model g d_tristate\n.model up d_pullup"),
            0.05);
}

TEST(XspiceLogic, FlipFlopsAreThoseOfNgspice) {
  for (const char* cards :
       {"a1 db da null dc y null f\n.model f d_dff(clk_delay=20n reset_delay=50n rise_delay=15n "
        "fall_delay=5n)",
        "a1 db da null dc y null f\n.model f d_dff(reset_delay=400n)",
        "a1 y da dc null q y f\n.model f d_dff(ic=1 set_delay=30n)",
        "a1 db dc da null null y null f\n.model f d_jkff(clk_delay=25n)",
        "a1 db da null null y null f\n.model f d_tff(clk_delay=25n)",
        "a1 db dc da null null y null f\n.model f d_srff(clk_delay=25n)",
        "a1 da db null null y null f\n.model f d_dlatch",
        "a1 da y f\n.model f d_fdiv(div_factor=5 high_cycles=2 i_count=3 rise_delay=20n)",
        "a1 0 y f\n.model f d_osc(cntl_array=[-1 1] freq_array=[1meg 2meg] duty_cycle=0.3 "
        "init_phase=45)"}) {
    EXPECT_LT(digital_mismatch(cards), 0.05) << cards;
  }
}

TEST(XspiceLogic, EdgesKeepTheirOrderAndDelaysUnderStepsAMillionTimesAsLong) {
  std::string cards =
      "v1 c 0 pulse(0 3 0.1 1n 1n 0.05 0.1)\na0 [c] [n0] adc\n.model adc adc_bridge\nau one "
      "up\n.model up d_pullup\n"
      ".model t d_tff\n.model dac dac_bridge\nad [n5] [out] dac\n.meas tran late when v(out)=0.5 "
      "rise=1\n.tran 5m 5\n";
  for (int k = 1; k <= 5; ++k)
    cards += fmt::format("a{0} one n{1} null null null n{0} t\n", k, k - 1);
  // The 32nd edge takes 2/3 ns to reach in_high, 1 ns in the bridge, 2 ns a stage, and half of
  // t_rise.
  EXPECT_NEAR(nominal_of(without_noise(cards), "late") - 3.2, (2.0 / 3 + 11.5) * 1e-9, 5e-11);
}

TEST(XspiceLogic, AnAnalogElementOnADigitalNodeGetsABridge) {
  const Simulated run = without_noise(
      ".param vcc=5\nv1 a 0 pulse(0 5 1u)\na1 a out g\n.model g d_inverter\nr1 out 0 1k\n.tran 10n "
      "2u");
  EXPECT_NEAR(nominal_at(run, "v(out)", 0.5e-6), 5, 1e-9);
  EXPECT_NEAR(nominal_at(run, "v(out)", 1.5e-6), 0, 1e-6);
}

TEST(LtspiceLogic, GatesFollowTheirTruthTables) {
  const auto table_of = [](const std::string& gate) {
    const Simulated run = without_noise(
        "va a 0 pulse(0 1 1u 1n 1n 1u 2u)\nvb b 0 pulse(0 1 2u 1n 1n 2u 4u)\nvc c 0 pulse(0 1 4u "
        "1n 1n 4u)\n.tran 10n 8u\n" +
        gate);
    std::string table;
    for (int k = 0; k < 8; ++k)
      table += nominal_at(run, "v(y)", (k + 0.5) * 1e-6) > 0.5 ? '1' : '0';
    return table;
  };
  EXPECT_EQ(table_of("a1 a 0 b c 0 0 y 0 and"), "00000001");
  EXPECT_EQ(table_of("a1 a b 0 0 0 y 0 0 and"), "11101110");
  EXPECT_EQ(table_of("a1 a 0 0 0 c 0 y 0 or trise=5n"), "01011111");
  EXPECT_EQ(table_of("a1 a b c 0 0 0 y 0 xor td=9n"), "01101000");
  EXPECT_EQ(table_of("a1 a 0 0 0 0 y 0 0 buf"), "10101010");
  EXPECT_EQ(table_of("a1 b c 0 0 0 0 y 0 srflop td=20n"), "00110000");
  EXPECT_EQ(table_of("a1 n 0 a 0 0 n y 0 dflop"), "01100110");
  EXPECT_EQ(table_of("a1 n 0 a 0 c n y 0 dflop ic=1"), "10010000");
}

TEST(LtspiceLogic, AnOutputHasItsDelaySlopeLevelsAndResistance) {
  const Simulated run = without_noise(R"(v1 a 0 pwl(0 0 1u 4 2u 0)
a1 a 0 0 0 0 n y 0 schmitt vt=2 vh=1 td=100n trise=40n tfall=200n vhigh=5 vlow=1 rout=1k
r1 y 0 1k
.meas tran up when v(y)=1 rise=1
.meas tran down when v(y)=1.5 fall=1
.meas tran other when v(n)=3 fall=1
.meas tran top max v(y)
.tran 10n 3u)");
  EXPECT_NEAR(nominal_of(run, "up"), 860e-9, 2e-11);
  EXPECT_NEAR(nominal_of(run, "down"), 1950e-9, 2e-11);
  EXPECT_NEAR(nominal_of(run, "other"), 950e-9, 2e-11);
  EXPECT_NEAR(nominal_of(run, "top"), 2.5, 1e-3);
}

TEST(LtspiceLogic, ARippleCounterCountsWithoutDelays) {
  std::string cards = "v1 n0 0 pulse(0 1 1u 1n 1n 0.5u 1u)\n.tran 0.1u 40u\n";
  for (int k = 1; k <= 5; ++k)
    cards += fmt::format("a{0} n{0} 0 n{1} 0 0 n{0} q{0} 0 dflop\n", k, k - 1);
  const Simulated run = without_noise(cards);
  for (const int count : {0, 1, 6, 16, 31, 37}) {
    for (int k = 1; k <= 5; ++k)
      EXPECT_NEAR(nominal_at(run, fmt::format("v(q{})", k), (count + 0.3) * 1e-6),
                  count >> (k - 1) & 1, 1e-6)
          << count;
  }
}

/// A ramp of 1 V/us carries kT/C of 1 nF, which is a jitter of 2 ps as it passes 0.5 V.
class NoisyThreshold : public ::testing::TestWithParam<const char*> {};

TEST_P(NoisyThreshold, PassesItsJitterThroughTheLogic) {
  const std::string cards =
      std::string(
          "vin in 0 pwl(0 0 1u 1)\nr1 in a 10\nc1 a 0 1n\nv1 one 0 1\n"
          ".model adc adc_bridge(in_low=0.5 in_high=0.5)\n.model dac dac_bridge\n"
          ".meas tran edge when v(out)=0.5\n.save v(a)\n.tran 1n 1u\n") +
      GetParam();
  const double jitter = std::sqrt(room_kt / 1e-9) / 1e6;
  EXPECT_NEAR(
      std::pow(simulate_text(cards, {.paths = 512}).number("/measures/edge/std") / jitter, 2), 1,
      variance_tolerance(512));
  EXPECT_NEAR(simulate_text(cards, {.covariance = true}).number("/measures/edge/std") / jitter, 1,
              0.02);
}

INSTANTIATE_TEST_SUITE_P(
    Each, NoisyThreshold,
    ::testing::Values(
        "a1 a one 0 0 0 0 out 0 and", "a1 a 0 0 0 0 out 0 0 buf td=30n trise=0.3p",
        "a1 a 0 0 0 0 0 out 0 schmitt vt=0.4 vh=0.1 trise=10n",
        "a1 one 0 a 0 0 0 q 0 dflop td=5n trise=1n\na2 q 0 0 0 0 0 out 0 buf tau=30n",
        "a1 [a] [d] adc\na2 d y g\n.model g d_inverter\na3 [y] [out] dac",
        "a1 [a one] [d h] adc\na2 h d null null y null f\n.model f d_dff\na3 [y] [out] dac"));

// Each half period starts on a threshold, and gathers kT/C (1 - (3/7)^2) until the other one.
TEST(LtspiceLogic, ASymmetricLatchOfTwoGatesStartsInOneOfItsStates) {
  for (const char* timing : {"", "td=5n", "trise=5n", "td=5n trise=2n"}) {
    for (const char* start : {"", "uic"}) {
      const Simulated run = without_noise(fmt::format(R"(v1 s 0 pulse(1 0 1u 1n 1n 0.2u)
v2 r 0 pulse(1 0 2u 1n 1n 0.2u)
a1 s n 0 0 0 q 0 0 and {0}
a2 r q 0 0 0 n 0 0 and {0}
.tran 10n 3u {1})",
                                                      timing, start));
      SCOPED_TRACE(fmt::format("{} {}", timing, start));
      EXPECT_NEAR(std::abs(nominal_at(run, "v(q)", 0.5e-6) - nominal_at(run, "v(n)", 0.5e-6)), 1,
                  1e-3);
      EXPECT_NEAR(nominal_at(run, "v(q)", 1.5e-6), 1, 1e-3);
      EXPECT_NEAR(nominal_at(run, "v(q)", 2.5e-6), 0, 1e-3);
    }
  }
}

TEST(LtspiceLogic, ARelaxationOscillatorHasThePeriodJitterOfItsCapacitor) {
  const std::string cards = R"(a1 c 0 0 0 0 y 0 0 schmitt vt=2.5 vh=1 vhigh=5 trise=5n td=2n
r1 y c 10k
c1 c 0 100p
.save v(c)
.meas tran period trig v(y)=2.5 rise=2 targ v(y)=2.5 rise=3
.tran 10n 6u uic)";
  const double jitter = std::sqrt(2 * room_kt / 100e-12 * (1 - 9.0 / 49)) / 1.5e6;
  EXPECT_NEAR(simulate_text(cards, {.covariance = true}).number("/measures/period/std") / jitter, 1,
              0.02);
  EXPECT_NEAR(
      std::pow(simulate_text(cards, {.paths = 512}).number("/measures/period/std") / jitter, 2), 1,
      variance_tolerance(512));
}

TEST(LtspiceLogic, AFlipFlopTakesItsTimingFromTheClockAndNotFromNoisyData) {
  const Simulated run = simulate_text(R"(vin in 0 pwl(0 0 1u 1)
r1 in a 10
c1 a 0 1n
vc c 0 pulse(0 1 0.7u 1n)
a1 a 0 c 0 0 0 out 0 dflop trise=2n
.meas tran edge when v(out)=0.5
.tran 1n 1u)",
                                      {.paths = 64});
  EXPECT_NEAR(run.number("/measures/edge/mean"), 701.5e-9, 1e-12);
  EXPECT_LT(run.number("/measures/edge/std"), 2e-14);
}

}  // namespace
}  // namespace hiss::mna::testing
