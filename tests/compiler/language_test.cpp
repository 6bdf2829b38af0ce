#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {
namespace {

/// As a constant, and again with the integer n = 7 and the real x = 2.5 coming from the bias.
void expect_value(const std::string& formula, double expected) {
  for (const char* source : {"2.5", "V(a)"}) {
    const Compiled device(std::string("real x; integer n; analog begin x = ") + source +
                          "; n = 2.8 * x; I(a) <+ V(b) + (" + formula + "); end");
    EXPECT_DOUBLE_EQ(device.at_a({2.5}), expected) << formula << " with x = " << source;
  }
}

TEST(Expressions, FollowTheStandardsTypesAndPrecedence) {
  const std::map<std::string, double> cases{{"n / 2", 3},
                                            {"-n / 2", -3},
                                            {"n / 2.0", 3.5},
                                            {"1 / 2 * x", 0},
                                            {"-n % 4", -3},
                                            {"x % 1", 0.5},
                                            {"2 ** n", 128},
                                            {"n ** -1", 0},
                                            {"-x ** 2", 6.25},
                                            {"2 ** 3 ** 2", 64},
                                            {"1 + n * 2 << 1", 30},
                                            {"n & 5 | 8 ^ 1", 13},
                                            {"~n", -8},
                                            {"n > 6 == x < 3", 1},
                                            {"!x + !0", 1},
                                            {"n != 7 || x && 0", 0},
                                            {"n < 0 ? 1 : x < 0 ? 2 : 3", 3},
                                            {"min(n, 9) / 2", 3},
                                            {"abs(-n) / 2", 3},
                                            {"floor(x) / 4", 0.5},
                                            {"ceil(x)", 3},
                                            {"log(400 * x)", 3},
                                            {"1.5k + 2M + 3m + 1_000", 2002500.003},
                                            {"1e-3 * 2E+2", 0.2},
                                            {"`M_PI", std::numbers::pi},
                                            {"$vt(100 * x) * `P_Q / `P_K", 250},
                                            {"$temperature", 300.15},
                                            {"$simparam(\"none\", 4) / 8", 0.5},
                                            {"analysis(\"tran\") + 2 * analysis(\"ac\")", 1}};
  for (const auto& [formula, value] : cases) expect_value(formula, value);
}

TEST(Integers, TakeARealByRoundingAwayFromZero) {
  const Compiled device("integer n; analog begin n = V(a); I(a) <+ n; end");
  EXPECT_EQ(device.at_a({2.5}), 3);
  EXPECT_EQ(device.at_a({-2.5}), -3);
  EXPECT_EQ(device.at_a({2.49}), 2);
}

TEST(Statements, RunAlikeOnParametersAndOnTheBias) {
  for (const char* source : {"p", "V(a)"}) {
    const std::string body =
        std::string("parameter real p = 0; integer k, n; real s; analog begin n = ") + source +
        R"(; s = 0;
        case (n) 0, 1: s = 10; default s = 30; 2: s = 20; endcase
        repeat (n) s = s + 100;
        for (k = 0; k < n; k = k + 1) begin : inner real s; s = 5; end
        while (k > 0) begin s = s + k * 1000; k = k - 1; end
        if (n == 0) s = -s; else if (n == 1) ; else s = s + 0.5;
        I(a) <+ s + V(b); end)";
    for (const auto& [n, expected] : {std::pair{0.0, -10.0}, {1, 1110}, {2, 3220.5}, {3, 6330.5}})
      EXPECT_EQ(Compiled(body, {{"p", n}}).at_a({n}), expected) << source;
  }
}

TEST(Functions, HaveOutputsArraysAndFreshVariables) {
  const Compiled device(R"(
      parameter real taps[1:3] = '{1, 2, 3};
      analog function integer half; input x; real x; half = x / 2; endfunction
      analog function real horner;
        input x, c; output degree; inout calls; real x, c[0:2]; integer degree, calls, k;
        begin
          for (k = 2; k >= 0; k = k - 1) horner = horner * x + c[k];
          degree = half(4.2); calls = calls + 1;
        end
      endfunction
      integer degree, calls; real s;
      analog begin
        calls = 0;
        s = horner(V(a), taps, degree, calls);
        if (V(a) > 5) s = s + horner(1, '{1, 1, 1}, degree, calls);
        I(a) <+ s + 1000 * degree + 10000 * calls;
      end)",
                        {{"taps[2]", 5}});
  EXPECT_EQ(device.at_a({2}), 23 + 2000 + 10000);
  EXPECT_EQ(device.at_a({10}), 354 + 2000 + 20000);
}

TEST(Parameters, TakeDefaultsFromOthersAndValuesByAlias) {
  const std::string body = R"(
      parameter real R = 2; aliasparam res = R; parameter g = 1 / R; parameter string kind = "n";
      parameter integer size = 2; localparam real twice = 2 * g; real list[1:size];
      analog begin
        list[size] = twice + 10 * $param_given(g) + (kind == "n" ? 100 : 200);
        I(a) <+ list[size] * V(a);
      end)";
  EXPECT_EQ(Compiled(body).at_a({1}), 101);
  EXPECT_EQ(Compiled(body, {{"res", 4}, {"size", 9}}).at_a({1}), 100.5);
  EXPECT_EQ(Compiled(body, {{"r", 4}, {"g", 3}}).at_a({1}), 116);
}

TEST(Macros, TakeArgumentsNestAndChooseText) {
  const Compiled device(R"(
      `define MAX(x, y) ((x) > (y) ? (x) : (y)) // with a comment
      `define DECLARE(name, value) parameter real name = value; \
          parameter real l``name = 10 * name;
      `define PLAIN (3)
      `DECLARE(k, `MAX(`MAX(1, min(5, 2)), -1))
      `ifdef NOTHING
        ' is not read `define PLAIN `endif
        `ifndef NOTHING never `else never `endif
      `elsif PLAIN
        `undef PLAIN
        `define PLAIN 4
      `else
        never
      `endif
      analog I(a) <+ V(a) * (lk + `PLAIN); /* `UNKNOWN */)");
  EXPECT_EQ(device.at_a({1}), 24);
}

TEST(Includes, AreFoundBesideTheirFileBeforeTheStandardOnes) {
  EXPECT_EQ(messages_of(Files{
                {"test.va",
                 "`include \"sub/one.vams\"\nmodule m(p); wet p; analog Q(p) <+ H(p); endmodule"},
                {"sub/one.vams", "`include \"disciplines.vams\""},
                {"sub/disciplines.vams",
                 "nature Head access = H; endnature nature Flow; access = Q; endnature\n"
                 "discipline wet potential Head; flow Flow; enddiscipline"}}),
            "");
}

TEST(Contributions, AddUpAndKeepTheirDirection) {
  const Compiled device(R"(
      branch (b, a) back; electrical gnd; ground gnd;
      analog begin
        I(a, b) <+ 1 * V(a, b); I(b, a) <+ 10 * V(b, a); I(back) <+ 100 * V(back);
        flow(a, gnd) <+ 1000 * potential(a, gnd) + 3 * ddt(V(a) * V(b)) / 2;
      end)");
  EXPECT_EQ(device.at_a({3, 1}), 222 + 3000);
  EXPECT_EQ(device.at_a({3, 1}, true), 4.5);
}

TEST(InitialStep, SetsWhatLaterStepsRead) {
  const std::string body = "real g; analog begin @(initial_step) g = 2; I(a) <+ g * V(a); end";
  EXPECT_EQ(Compiled(body).at_a({3}), 6);
  EXPECT_EQ(messages_of(body), "");
}

}  // namespace
}  // namespace hiss::compiler::testing
