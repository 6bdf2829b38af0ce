// The operators and functions of the expression language.
#include <numbers>

#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

void expect_parameters(const Values& cases) {
  for (const auto& [formula, value] : cases) {
    EXPECT_DOUBLE_EQ(Reading(".param p = " + formula + "\nr1 a 0 {p}").value("r1"), value)
        << formula;
  }
}

double law_of(const std::string& formula, double a, double b = 0) {
  return Reading("r1 a b 1\nb1 o 0 v=" + formula).law("b1", {{"v(a)", a}, {"v(b)", b}});
}

}  // namespace

TEST(Formula, OperatorsBindAsInNgspice) {
  expect_parameters({{"1 + 2*3", 7},
                     {"8/4/2", 1},
                     {"-2**2", -4},
                     {"2**3**2", 64},
                     {"2^-1", 0.5},
                     {"2*-3**2", -18},
                     {"1 < 2 == 1", 1},
                     {"1 || 0 && 0", 1},
                     {"!0.3", 0},
                     {"0 ? 1 : 0 ? 2 : 3", 3},
                     {"-7 % 4", -3},
                     {"7 \\ 2", 3},
                     {"1 <> 2", 1},
                     {"(2 = 2)", 1},
                     {"2 >= 2 & 1 != 1", 0},
                     {"'1+1' * {3}", 6},
                     {"{2}k", 2000}});
}

TEST(Formula, FunctionsOfEveryDialectAreKnown) {
  expect_parameters({{"log(e)", 1},
                     {"log10(1k)", 3},
                     {"db(-10)", 20},
                     {"int(-1.5)", -1},
                     {"nint(2.5)", 2},
                     {"nint(3.5)", 4},
                     {"round(-2.5)", -3},
                     {"u(0)", 0.5},
                     {"uramp(-1)", 0},
                     {"u2(3)", 1},
                     {"limit(5, 2, 1)", 2},
                     {"if(0, 1, 2)", 2},
                     {"ternary_fcn(1, 4, 5)", 4},
                     {"max(1, 7, 3)", 7},
                     {"hypot(3, 4)", 5},
                     {"pwrs(-4, 0.5)", -2},
                     {"atan2(1, 0)", std::numbers::pi / 2},
                     {"buf(0.6)", 1},
                     {"table(9, 0,0, 2,4)", 4},
                     {"pwl(9, 0,0, 2,4)", 18},
                     {"temper", 27}});
}

TEST(Formula, PowersOfNegativeNumbersFollowNgspice) {
  expect_parameters({{"(-2)**3", 8}, {"pow(-2, 3)", -8}, {"pwr(-2, 3)", 8}});
  EXPECT_EQ(law_of("v(a)**3", -2), 8);
  EXPECT_EQ(law_of("pow(v(a), 3)", -2), 8);
  EXPECT_EQ(law_of("pwr(v(a), 2)", -2), -4);
  EXPECT_THAT(Reading("b1 a 0 i=v(a)**3").notes(), HasSubstr("pwrs"));
  EXPECT_EQ(Reading("b1 a 0 i=v(a)**2").notes(), "");
}

TEST(Formula, PwrBesidePwrsCutsOffAsInPspice) {
  EXPECT_EQ(law_of("pwr(v(a), 1.5) + pwrs(v(a), 1.5)", -4), 0);
  EXPECT_EQ(law_of("pwr(v(a), 1.5) + pwrs(v(a), 1.5)", 4), 16);
}

TEST(Formula, ACaretBetweenComparisonsIsTheExclusiveOr) {
  for (const char* gate : {"v(a) > 0.5 ^ v(b) > {1/2}", "(v(a) > 0.5) ^ (v(b) > 0.5)"}) {
    for (const int inputs : {0, 1, 2, 3}) {
      EXPECT_EQ(law_of(gate, inputs & 1, inputs >> 1), inputs == 1 || inputs == 2) << gate;
    }
  }
  EXPECT_EQ(law_of("v(a) > 2^3", 7), 0);
  EXPECT_EQ(law_of("(v(a) > 2^3) == 0", 7), 1);
}

TEST(Formula, AnUndefinedValueIsAnErrorOnlyIfItIsUsed) {
  expect_parameters({{"0 == 0 ? 5 : 1/0", 5}, {"0 && log(0)", 0}});
  expect_errors({{"r1 a 0 {1/0}", "not finite"},
                 {"r1 a 0 {min(1, sqrt(-1))}", "not finite"},
                 {".param p={log(0)}\nb1 a 0 i=p*v(a)", "not finite"},
                 {"r1 a 0 {exp(1k)}", "not finite"}});
}

TEST(Formula, NoiseEntersOnlyLinearly) {
  EXPECT_EQ(
      Reading("b1 a 0 i=1 - v(a)*white_noise(v(a)**2)/3 + (time > 1 ? flicker_noise(1, 1.2) : 0)")
          .errors(),
      "");
  expect_errors({{"b1 a 0 i=white_noise(1)*white_noise(1)", "linearly"},
                 {"b1 a 0 i=1/white_noise(1)", "linearly"},
                 {"b1 a 0 i=abs(white_noise(1))", "linearly"},
                 {"b1 a 0 i=white_noise(1) > 0", "linearly"},
                 {"b1 a 0 i=white_noise(white_noise(1))", "linearly"},
                 {"b1 a 0 i=ddt(white_noise(1))", "linearly"},
                 {".func twice(x) {x*x}\nb1 a 0 i=twice(white_noise(1))", "linearly"},
                 {"r1 a 0 {1k + white_noise(1)}", "noise belongs"}});
}

TEST(Formula, AnArgumentIsOneProcessHoweverOftenItIsUsed) {
  const Reading deck(".func twice(x) {x + x}\nb1 a 0 i=twice(white_noise(1))");
  const Expression& sum = deck.as<BehaviouralSource>("b1").law;
  EXPECT_EQ(sum->operands[0], sum->operands[1]);
}

TEST(Formula, FaultsNameTheirCause) {
  expect_errors({{"r1 a 0 {1 +}", "expected a value"},
                 {"r1 a 0 {2**}", "expected a value"},
                 {"r1 a 0 {1 ? 2}", "expected ':'"},
                 {"b1 a 0 v=i()", "expected a name"},
                 {"r1 a 0 {gauss(1, 1, 0)}", "cannot be zero"},
                 {"r1 a 0 {(1}", "expected ')'"},
                 {"r1 a 0 {sqtr(2)}", "did you mean 'sqrt'"},
                 {"r1 a 0 {sin(1, 2)}", "2 arguments"},
                 {"b1 a 0 v=slew(v(a), 1n)", "slew() is not supported"},
                 {"b1 a 0 v=idt(v(a), v(a))", "must be a constant"},
                 {"b1 a 0 v=table(v(a), 0,0, 2,1, 1,1, 3,0)", "in order"},
                 {"b1 a 0 v=2 v(a)", "unexpected"},
                 {"v1 a 0 {time}", "must be a constant"}});
}

}  // namespace hiss::netlist
