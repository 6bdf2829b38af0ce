#include "tests/mna/boards/support.hpp"

namespace hiss::mna::testing {
namespace {

constexpr const char* power_mos =
    ".model pm vdmos kp=3 lambda=0.02 rd=0.2 rs=0.1 rg=2 rb=0.05 cgs=500p cgdmax=300p cgdmin=30p\n"
    "+ a=0.4 cjo=200p m=0.4 vj=0.7 is=1e-11 n=1.1 tt=20n ";

TEST(Vdmos, HasTheCurrentsAndCapacitancesOfNgspice) {
  const std::vector<Pin> pins{{"d", {-0.7, -0.2, 0.1, 1, 4, 30}, 1}, {"g", {0, 1.7, 2.2, 5}, 0.37}};
  for (const std::string extra :
       {"", "mtriode=0.6 ksubthres=0.25 theta=0.05 rds=1meg", "subshift=0.2",
        "tcvth=4m mu=-1.2 trd1=5m trs1=2m trb1=1m tksubthres1=2m\n.temp 100",
        "texp0=2\n.temp -20"}) {
    for (const bool is_p : {false, true}) {
      const Traces traces =
          trace("m1 d g 0 pm", power_mos + std::string(is_p ? "pchan vto=-2 " : "vto=2 ") + extra,
                is_p ? mirrored(pins) : pins);
      EXPECT_LT(traces.current, 1e-3) << extra << is_p;
      EXPECT_LT(traces.capacitance, 1e-3) << extra << is_p;
    }
  }
}

TEST(Vdmos, BreaksDownAsInNgspice) {
  EXPECT_LT(trace("m1 d 0 0 pm", power_mos + std::string("vto=2 bv=40 ibv=250u nbv=3"),
                  {{"d", {39.8, 40, 41}}})
                .current,
            2e-3);
}

TEST(Vdmos, SwitchesAnInductorAsInNgspice) {
  EXPECT_LT(transient_mismatch(std::string(power_mos) + R"(vto=2
vs sup 0 24
l1 sup x 1u
r1 x d 10
vp p 0 pulse(0 8 100n 20n 20n 400n)
r2 p g 100
m1 d g 0 pm
.save v(d) v(g)
.tran 0.02n 1.5u)"),
            5e-3);
}

TEST(Vdmos, HeatsItselfByItsPowerAndLosesGain) {
  const Biased hot(R"(.model hot vdmos vto=2 kp=3 ksubthres=0 rthjc=2 rthca=3
vd d 0 10
vg g 0 3
m1 d g 0 tj tc hot thermal
.save i(vd))");
  const double current = -hot.value("i(vd)");
  EXPECT_NEAR(hot.value("v(tj)"), 27 + 5 * 10 * current, 1e-6);
  EXPECT_NEAR(current, 1.5 * std::pow((hot.value("v(tj)") + 273.15) / 300.15, -1.5), 1e-6);
}

TEST(Vdmos, HasNyquistsNoiseWhenClosedAndTwoThirdsOfItInSaturation) {
  const std::string cards = ".model pm vdmos vto=2 kp=1m mtriode=2 is=0\nvg g 0 5\nm1 out g 0 pm\n";
  EXPECT_NEAR(Biased(cards).noise_density("v(out)", 1e3) / (4 * room_kt / 6e-3), 1, 1e-4);
  EXPECT_NEAR(Biased(cards + "vd d 0 20\nr1 d out 1k noiseless").noise_density("v(out)", 1e3) /
                  (4 * room_kt * 3e-3 * 2 / 3 * 1e6),
              1, 1e-4);
}

}  // namespace
}  // namespace hiss::mna::testing
