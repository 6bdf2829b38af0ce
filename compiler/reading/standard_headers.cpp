// The names and values that the Verilog-AMS standard (2.4, annex D) gives to every module.
#include "compiler/reading/preprocessor.hpp"
#include "netlist/text.hpp"

namespace hiss::compiler {
namespace {

constexpr std::string_view disciplines_header = R"(`ifndef DISCIPLINES_VAMS
`define DISCIPLINES_VAMS 1
nature Voltage;              access = V;     units = "V";        endnature
nature Current;              access = I;     units = "A";        endnature
nature Charge;               access = Q;     units = "coul";     endnature
nature Flux;                 access = Phi;   units = "Wb";       endnature
nature Magneto_Motive_Force; access = MMF;   units = "A*turn";   endnature
nature Temperature;          access = Temp;  units = "K";        endnature
nature Power;                access = Pwr;   units = "W";        endnature
nature Position;             access = Pos;   units = "m";        endnature
nature Velocity;             access = Vel;   units = "m/s";      endnature
nature Acceleration;         access = Acc;   units = "m/s^2";    endnature
nature Impulse;              access = Imp;   units = "m/s^3";    endnature
nature Force;                access = F;     units = "N";        endnature
nature Angle;                access = Theta; units = "rads";     endnature
nature Angular_Velocity;     access = Omega; units = "rads/s";   endnature
nature Angular_Acceleration; access = Alpha; units = "rads/s^2"; endnature
nature Angular_Force;        access = Tau;   units = "N*m";      endnature
discipline electrical;       potential Voltage;              flow Current;       enddiscipline
discipline voltage;          potential Voltage;                                  enddiscipline
discipline current;                                          flow Current;       enddiscipline
discipline magnetic;         potential Magneto_Motive_Force; flow Flux;          enddiscipline
discipline thermal;          potential Temperature;          flow Power;         enddiscipline
discipline kinematic;        potential Position;             flow Force;         enddiscipline
discipline kinematic_v;      potential Velocity;             flow Force;         enddiscipline
discipline rotational;       potential Angle;                flow Angular_Force; enddiscipline
discipline rotational_omega; potential Angular_Velocity;     flow Angular_Force; enddiscipline
`endif
)";

constexpr std::string_view constants_header = R"(`ifndef CONSTANTS_VAMS
`define CONSTANTS_VAMS 1
`define M_PI       3.141592653589793
`define M_TWO_PI   6.283185307179586
`define M_PI_2     1.5707963267948966
`define M_PI_4     0.7853981633974483
`define M_1_PI     0.3183098861837907
`define M_2_PI     0.6366197723675814
`define M_2_SQRTPI 1.1283791670955126
`define M_E        2.718281828459045
`define M_LN2      0.6931471805599453
`define M_LN10     2.302585092994046
`define M_LOG2E    1.4426950408889634
`define M_LOG10E   0.4342944819032518
`define M_SQRT2    1.4142135623730951
`define M_SQRT1_2  0.7071067811865476

`define P_C        2.99792458e8
`define P_U0       (4.0e-7 * `M_PI)
`define P_CELSIUS0 273.15

`define P_Q_SPICE       1.60219e-19
`define P_K_SPICE       1.38062e-23
`define P_H_SPICE       6.62620e-34
`define P_EPS0_SPICE    8.854214871e-12
`define P_Q_OLD         1.6021918e-19
`define P_K_OLD         1.3806226e-23
`define P_H_OLD         6.6260755e-34
`define P_EPS0_OLD      8.85418792394420013968e-12
`define P_Q_NIST1998    1.602176462e-19
`define P_K_NIST1998    1.3806503e-23
`define P_H_NIST1998    6.62606876e-34
`define P_EPS0_NIST1998 8.854187817e-12
`define P_Q_NIST2010    1.602176565e-19
`define P_K_NIST2010    1.3806488e-23
`define P_H_NIST2010    6.62606957e-34
`define P_EPS0_NIST2010 8.854187817e-12

`ifdef PHYSICAL_CONSTANTS_SPICE
  `define HISS_CHOICE(spice, old, nist2010, nist1998) spice
`elsif PHYSICAL_CONSTANTS_OLD
  `define HISS_CHOICE(spice, old, nist2010, nist1998) old
`elsif PHYSICAL_CONSTANTS_NIST2010
  `define HISS_CHOICE(spice, old, nist2010, nist1998) nist2010
`else
  `define HISS_CHOICE(spice, old, nist2010, nist1998) nist1998
`endif
`define P_Q    `HISS_CHOICE(`P_Q_SPICE, `P_Q_OLD, `P_Q_NIST2010, `P_Q_NIST1998)
`define P_K    `HISS_CHOICE(`P_K_SPICE, `P_K_OLD, `P_K_NIST2010, `P_K_NIST1998)
`define P_H    `HISS_CHOICE(`P_H_SPICE, `P_H_OLD, `P_H_NIST2010, `P_H_NIST1998)
`define P_EPS0 `HISS_CHOICE(`P_EPS0_SPICE, `P_EPS0_OLD, `P_EPS0_NIST2010, `P_EPS0_NIST1998)
`endif
)";

}  // namespace

std::optional<std::string_view> standard_header(std::string_view name) {
  if (netlist::is_one_of(name, {"disciplines.vams", "disciplines.h", "discipline.h"}))
    return disciplines_header;
  if (netlist::is_one_of(name, {"constants.vams", "constants.h"})) return constants_header;
  return std::nullopt;
}

}  // namespace hiss::compiler
