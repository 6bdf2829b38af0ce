// XSPICE's analog blocks against ngspice.
#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

Mismatch block_mismatch(const std::string& pins, const std::string& model) {
  return transient_mismatch(
      fmt::format("va a 0 sin(0.2 2 200k)\nvb b 0 sin(2 0.5 330k)\nvc c 0 -1\nra a 0 1k\nrb b p "
                  "1k\nrp p 0 1k\nr1 out 0 100\n"
                  "a1 {} block\n.model block {}\n.save v(out)\n.tran 1n 10u",
                  pins, model));
}

TEST(AnalogBlocks, WithoutMemoryAreThoseOfNgspice) {
  for (const auto& [pins, model] : std::initializer_list<std::pair<const char*, const char*>>{
           {"a out", "gain(in_offset=0.1 gain=-3 out_offset=0.5)"},
           {"%vd(a b) %vd(0 out)", "gain(gain=2)"},
           {"%vnam va %i out", "gain(gain=2)"},
           {"%i(p) %id(0 out)", "gain(gain=2)"},
           {"[a b %vd(a,c)] out",
            "summer(in_offset=[0.1 0 -1] in_gain=[1 2 3] out_gain=2 out_offset=1)"},
           {"%vd [a b b c] out", "mult(in_gain=[1 2] out_offset=-1)"},
           {"a b out", "divide(num_gain=2 den_offset=0.1 den_lower_limit=1.9 den_domain=0.2)"},
           {"b c out", "divide"},
           {"a out",
            "limit(gain=2 out_lower_limit=-1 out_upper_limit=3 limit_range=0.2 fraction=true)"},
           {"a b c out", "climit(gain=2 upper_delta=0.1 lower_delta=0.2 limit_range=0.3)"},
           {"a out", "pwl(x_array=[-1 0 1 1.5] y_array=[1 0 2 2] input_domain=0.2)"},
           {"a %gd(b out)", "aswitch(cntl_off=-1 cntl_on=2 r_off=1e5 r_on=10)"},
           {"a (b out)", "aswitch(cntl_off=-1 cntl_on=2.3 r_off=1k r_on=10 log=false limit=true)"},
           {"%gd(a 0) %gd(b out)", "pswitch(cntl_off=-1 cntl_on=1 r_off=1e5 r_on=10)"}}) {
    EXPECT_LT(block_mismatch(pins, model), 2e-4) << model;
  }
}

TEST(AnalogBlocks, WithMemoryAreThoseOfNgspice) {
  for (const auto& [pins, model] : std::initializer_list<std::pair<const char*, const char*>>{
           {"a out", "int(gain=1e6 out_ic=0.3 out_lower_limit=-1 out_upper_limit=2)"},
           {"a out", "d_dt(gain=1u out_lower_limit=-2 out_upper_limit=2)"},
           {"a out",
            "s_xfer(gain=2 num_coeff=[1 3] den_coeff=[1 2 4] int_ic=[0 0.2] "
            "denormalized_freq=1e6)"},
           {"b out", "s_xfer(num_coeff=[2e-6 0] den_coeff=[1e-6 1] int_ic=[0])"},
           {"a out",
            "hyst(in_low=-0.5 in_high=0.5 hyst=0.4 out_lower_limit=1 out_upper_limit=3 "
            "input_domain=0.1)"},
           {"b out", "sine(cntl_array=[0 4] freq_array=[0 1e6] out_low=0 out_high=3)"},
           {"c out", "triangle(cntl_array=[-2 0] freq_array=[1e5 8e5] duty_cycle=0.3)"},
           {"c out",
            "square(cntl_array=[-2 4] freq_array=[4e5 4e5] duty_cycle=0.3 rise_time=0.2u "
            "fall_time=0.4u)"},
           {"a c null out",
            "oneshot(cntl_array=[-2 0] pw_array=[1u 2u] rise_time=0.3u fall_time=0.4u "
            "rise_delay=0.2u fall_delay=0.1u)"}}) {
    EXPECT_LT(block_mismatch(pins, model), 1e-2) << model;
  }
}

TEST(AnalogBlocks, TheSimpleDiodeIsThatOfNgspice) {
  const std::string model =
      ".model sd sidiode(ron=2 roff=100 vfwd=1 vrev=2 rrev=4 epsilon=0.4 revepsilon=0.2)";
  EXPECT_LT(trace("a1 a 0 sd", model, {{"a", {-2.1, -1, 0.5, 1.2}}}).current, 1e-9);
  // Beyond a rounded corner, ngspice jumps to the line that it would have without one.
  const std::string sharp = ".model sd sidiode(ron=2 roff=100 vfwd=1 vrev=2 rrev=4)";
  EXPECT_LT(trace("a1 a 0 sd", sharp, {{"a", {-3, 3}}}).current, 1e-9);
}

TEST(AnalogBlocks, TheZenerDiodeIsThatOfNgspice) {
  const std::string model =
      ".model z zener(v_breakdown=5.6 i_breakdown=10m r_breakdown=5 i_rev=10u n_forward=1.5)";
  EXPECT_LT(trace("a1 a 0 z", model, {{"a", {-5.8, -5.6, -5.4, -2, 0.3, 0.9}}}).current, 1e-4);
}

TEST(AnalogBlocks, ASlewLimiterKeepsToItsSlopes) {
  const Simulated run = without_noise(
      "v1 a 0 pulse(1 3 1u 1n 1n 4u)\na1 a out s\n.model s slew(rise_slope=1e6 "
      "fall_slope=2e6)\n.tran 10n 8u");
  for (const auto& [time, value] :
       {std::pair{0.5e-6, 1.0}, {2e-6, 2.0}, {4e-6, 3.0}, {5.501e-6, 2.0}, {7e-6, 1.0}})
    EXPECT_NEAR(nominal_at(run, "v(out)", time), value, 3e-3) << time;
}

TEST(AnalogBlocks, ASwitchHasTheNoiseOfItsResistance) {
  EXPECT_NEAR(
      Biased("v1 c 0 1\na1 c (out 0) s\n.model s aswitch(r_on=50)").noise_density("v(out)", 1e3) /
          (4 * room_kt * 50),
      1, 1e-6);
}

TEST(AnalogBlocks, WhatIsAmissIsNamed) {
  EXPECT_THAT(messages_of("a1 a b m\n.model m lcouple"),
              HasSubstr("does not have the code model lcouple"));
  EXPECT_THAT(messages_of("a1 a b c m\n.model m gain"), HasSubstr("too many nodes"));
  EXPECT_THAT(messages_of("a1 [a b] c m\n.model m summer(in_gain=[1 2 3])"),
              HasSubstr("3 numbers, and there are 2"));
  EXPECT_THAT(messages_of("a1 a b m\n.model m gain(gian=2)"),
              HasSubstr("unknown parameter 'gian'"));
}

}  // namespace
}  // namespace hiss::mna::testing
