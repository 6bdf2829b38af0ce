#include "tests/mna/models/mode.hpp"

namespace hiss::mna::testing {
namespace {

constexpr const char* kit_diode =
    ".model dk d level=3 js=2e-3 jsw=1e-9 n=1.2 rs=4e-9 cj=1m pb=0.8 mj=0.4 cjsw=0.1n php=0.7\n"
    "+ mjsw=0.2 eg=1.05 xti=2.4 trs=2m tt=0.1n kf=1e-14 af=1.2 ";

std::vector<Mode> diode_modes() {
  const std::string size = "area=4e-10 pj=8e-5";
  return {
      {"by_area", "", size},
      {"by_its_sides_under_scale", "ns=1.4\n.option scale=1u", "w=20 l=30"},
      {"with_linear_temperature_laws", "tlevc=1 cta=1m ctp=5e-4 tpb=1.5m tphp=1m ik=1e6", size},
      {"with_tunnelling", "jtun=5 jtunsw=1e-5 ntun=25 xtitun=-3 keg=0.9", size},
      {"in_breakdown", "bv=4.6 ibv=1e5 nbv=1.5 tlev=1 tcv=-2e-4 ikr=1e7", size},
      {"under_wiring", "wm=9u lm=20u xm=1u xom=8e3 wp=5u lp=9u xoi=5e3", size},
      {"of_level_1",
       "level=1 js=1e-15 jsw=0 rs=5 cj=1p cjsw=0 tlev=1 tlevc=1 cta=1m bv=4.6 tcv=1e-4", "area=2"}};
}

class KitDiodeCurves : public ::testing::TestWithParam<Mode> {};

TEST_P(KitDiodeCurves, AreThoseOfNgspice) {
  expect_curves_of_ngspice("d1 a 0 dk " + GetParam().instance, kit_diode + GetParam().model,
                           {{"a", {-5, -4.7, -2, -0.15, 0.1, 0.3, 0.5, 0.7, 0.9}, 1}});
}

INSTANTIATE_TEST_SUITE_P(Each, KitDiodeCurves, ::testing::ValuesIn(diode_modes()));

// ngspice 39 takes the area twice into the noise of rs, so there is none here.
TEST(KitDiode, HasTheNoiseOfNgspice) {
  expect_noise_of_ngspice(std::string("d1 d 0 dk area=4e-10 pj=8e-5\n") + kit_diode + "rs=0",
                          {{"d", {0.4, 0.65}}});
}

}  // namespace
}  // namespace hiss::mna::testing
