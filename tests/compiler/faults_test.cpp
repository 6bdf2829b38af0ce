#include <gmock/gmock.h>

#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {
namespace {

using ::testing::ContainsRegex;

std::string times(int count, const std::string& text) {
  std::string all;
  for (int k = 0; k < count; ++k) all += text;
  return all;
}

void expect_errors(const std::map<std::string, std::string>& cases) {
  for (const auto& [items, pattern] : cases)
    EXPECT_THAT(messages_of(items), ContainsRegex("test.va:[0-9]+: error: .*" + pattern))
        << items.substr(0, 200);
}

TEST(Faults, HaveFileLineAndCaretThroughMacros) {
  EXPECT_EQ(messages_of(Files{
                {"test.va", module_text("`include \"law.vams\"\nreal gain;\nanalog `LAW(a);")},
                {"law.vams", "`define GAIN gian\n`define LAW(p) I(p) <+ `GAIN\n"}}),
            R"(law.vams:1: error: 'gian' is not declared; did you mean 'gain'?
  `define GAIN gian
               ^~~~
law.vams:2: note: in the macro `GAIN, used here
  `define LAW(p) I(p) <+ `GAIN
                         ^~~~~
test.va:4: note: in the macro `LAW, used here
  analog `LAW(a);
         ^~~~
)");
}

TEST(Faults, NameWhatHissDoesNotHave) {
  expect_errors(
      {{"analog @(cross(V(a), 1)) ;", "does not have cross"},
       {"analog @(initial_step or timer(1n)) ;", "does not have timer"},
       {"analog @(final_step) ;", "does not have final_step"},
       {"analog V(a) <+ transition(1, 0, 1n);", "does not have transition"},
       {"analog V(a) <+ absdelay(V(b), 1n);", "does not have absdelay"},
       {"analog V(a) <+ $rdist_normal(1, 0, 1);", "does not have .rdist_normal"},
       {"analog V(a) <+ noise_table('{1, 2});", "does not have noise_table"},
       {"integer f; analog f = $fopen(\"x\");", "does not have .fopen: a module can use no file"},
       {"analog $system(\"true\");", "does not have .system"},
       {"analog V(a) <+ idt(V(b), 0, V(a) > 1);", "does not have the reset of idt"},
       {"analog V(a) : V(b) == 0;", "does not have indirect"},
       {"electrical [3:0] bus;", "does not have buses"},
       {"resistor #(.r(1)) r1(a, b);", "does not have instances"},
       {"always @(a) ;", "does not have always"}});
}

TEST(Faults, NameWhatIsWrong) {
  expect_errors(
      {{"real x\nreal y;", "expected ';'"},
       {"real x, x;", "declared twice"},
       {"parameter real p = 1; analog p = 2;", "cannot be changed"},
       {"real x; parameter real p = x;", "cannot stand in a declaration"},
       {"analog I(a) <+ 1meg;", "not a decimal number"},
       {"analog I(a) <+ Temp(a);", "does not fit the discipline"},
       {"analog I(a) <+ exp(1, 2);", "takes 1 argument, not 2"},
       {"analog I(a) <+ 1.5 & 1;", "integers only"},
       {"analog I(a) <+ \"one\";", "a string cannot"},
       {"analog I(a) <+ `M_PIE;", "not defined; did you mean 'M_PI'"},
       {"`include \"none.va\"", "cannot find"},
       {"`ifdef X", "no `endif"},
       {"/* open", "never ends"},
       {"analog function real f; input x; f = f(x); endfunction", "no function that can be called"},
       {"analog function real f; input x; f = V(a); endfunction", "cannot stand in a function"},
       {"analog I(a) <+ flicker_noise(1, V(a));", "cannot depend on the bias"},
       {"analog V(a) <+ laplace_nd(V(b), '{0, 1}, '{1});", "more zeros than poles"},
       {"analog while (V(a) > 0) I(a) <+ ddt(V(a));", "cannot stand in a loop"},
       {"electrical n; analog I(n) <+ white_noise(1);", "no other branch"},
       {"parameter p = 3; analog if (p > 2) $error(\"p is %g in %m\", p);", "p is 3 in m"}});
}

TEST(Limits, BoundWhatAnyTextCanCost) {
  std::string doubling = "`define A0 x x\n";
  std::string calls = "analog function real f0; input x; f0 = x + 1; endfunction\n";
  for (int k = 1; k < 40; ++k) {
    const std::string own = std::to_string(k), last = std::to_string(k - 1);
    doubling.append("`define A").append(own).append(times(2, " `A" + last)).append("\n");
    calls.append("analog function real f").append(own).append("; input x; f").append(own);
    calls.append(" = 0").append(times(2, " + f" + last + "(x)")).append("; endfunction\n");
  }
  expect_errors({{"`define A `A\n`A", "nested more than 100 deep"},
                 {"`include \"test.va\"", "nested more than 100 deep"},
                 {doubling + "`A39", "more than 4000000 words"},
                 {calls + "analog I(a) <+ f39(V(a));", "has not ended after"},
                 {"analog I(a) <+ " + times(5000, "("), "nested more than 200 deep"},
                 {"analog " + times(5000, "begin "), "nested more than 200 deep"},
                 {"analog I(a) <+ 1" + times(5000, "+1") + ";", "more than 1000 operations deep"},
                 {"analog " + times(5000, "if (V(a) > 1) ; else ") + ";", "more than 1000 deep"},
                 {"analog while (1) ;", "this loop has not ended"},
                 {"real x[0:1e9];", "at most 10000 elements"},
                 {"real x[1:3]; integer k; analog for (k = 1; k <= 4; k = k + 1) x[k] = 1;",
                  "outside the array x.1:3."}});
}

TEST(Faults, OnTheBiasAreReportedOnlyWhereTheyHappen) {
  const Compiled device(R"(real x[0:2]; integer k; analog begin
      k = V(a);
      if (k < 9 && x[k] == 0) I(a) <+ 1;
      if (V(b) > 1) $error("too hot");
      while (V(b) < -1) k = k + 1;
    end)");
  EXPECT_EQ(device.fault_at({2, 0}), "");
  EXPECT_EQ(device.fault_at({9, 0}), "");
  EXPECT_EQ(device.fault_at({-1, 0}), "the index lies outside the array x[0:2] (test.va:4)");
  EXPECT_EQ(device.fault_at({0, 2}), "too hot (test.va:5)");
  EXPECT_EQ(device.fault_at({0, -2}), "the loop has not ended after 10000 passes (test.va:6)");
}

TEST(Ranges, HoldTheirEndsAndExclusions) {
  const std::string body =
      "parameter low = 1; parameter real p = 2 from (low:5] from [7:inf) exclude 3 exclude (8:9);";
  for (const double value : {1.5, 5.0, 7.0, 8.0, 1e9})
    EXPECT_EQ(messages_of(body, {{"p", value}}), "");
  for (const double value : {1.0, 3.0, 6.0, 8.5})
    EXPECT_THAT(messages_of(body, {{"p", value}}),
                ContainsRegex("error: p=.* is outside its range"));
  EXPECT_THAT(messages_of("parameter integer n = 1;", {{"n", 1.6}}),
              ContainsRegex("warning: n .* rounded to 2"));
}

TEST(Memory, BetweenEvaluationsIsWarnedOf) {
  const auto of = [](const std::string& statements) {
    return messages_of("real s, t; analog begin " + statements + " end");
  };
  for (const char* statements :
       {"if (V(a) > 0.51) s = 1; else if (V(a) < 0.49) s = 0; V(b) <+ s;",
        "I(a) <+ V(a) - s; s = V(a);", "@(initial_step) s = V(a); V(b) <+ s;",
        "@(initial_step) s = 0; s = max(s, V(a)); V(b) <+ s;",
        "if (!s) t = V(a); s = 1; V(b) <+ t;"}) {
    EXPECT_THAT(of(statements), ContainsRegex("warning: 's' may be read before it is set"))
        << statements;
  }
  for (const char* statements :
       {"if (V(a) > 0) s = V(b); if (V(a) <= 0) t = 1; else t = s; I(a) <+ t;",
        "if (V(a) > 0) s = 1; t = s; I(a) <+ V(a);", "I(a) <+ s + V(a);"}) {
    EXPECT_EQ(of(statements), "") << statements;
  }
}

}  // namespace
}  // namespace hiss::compiler::testing
