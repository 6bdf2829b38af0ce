#include <gmock/gmock.h>

#include <cmath>

#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> own_unknowns(const Compiled& device) {
  std::vector<std::string> names;
  for (const Program::Unknown& unknown : std::span(device.program().unknowns).subspan(3))
    names.push_back(unknown.name);
  return names;
}

const std::string series = R"(
    parameter real r = 1, g = 1, k = 0; electrical p, q;
    analog begin
      if (r > 0) I(a, p) <+ V(a, p) / r; else V(a, p) <+ 0;
      V(p, q) <+ 0;
      I(q, b) <+ max(g, 0.5) * V(q, b) + k * exp(V(q, b));
    end)";

TEST(Nodes, CollapseWhereParametersJoinThem) {
  EXPECT_THAT(own_unknowns(Compiled(series)), ElementsAre("p"));
  EXPECT_THAT(own_unknowns(Compiled(series, {{"r", 0}})), ElementsAre());
  EXPECT_EQ(Compiled(series, {{"r", 0}, {"g", 2}}).at_a({5, 1}), 8);
}

TEST(Nodes, StayApartWhereTheFlowBetweenThemIsRead) {
  const Compiled device(
      "electrical p; analog begin V(a, p) <+ 0; I(p, b) <+ V(p, b) + I(a, p) / 2; end");
  EXPECT_THAT(own_unknowns(device), ElementsAre("p", "a_p"));
}

TEST(Instances, ShareCodeUnlessAParameterChangesIt) {
  const Compiled first(series);
  const auto kernel_with = [&](const Values& values) {
    return first.module->instantiate(inputs_of(*first.module, values)).kernel;
  };
  EXPECT_EQ(kernel_with({{"r", 7}, {"g", 0.1}}), first.instance.kernel);
  EXPECT_NE(kernel_with({{"r", 0}}), first.instance.kernel);
  EXPECT_GT(kernel_with({{"k", 1}})->program().code.nodes.size(),
            first.program().code.nodes.size());
}

TEST(Instances, ShareCodeAtAllValuesOfAParameterThatVaries) {
  Compiled device(
      "parameter real k = 0; analog if (k > 0) I(a) <+ k * exp(V(a)); else I(a) <+ k * V(a) + 1;");
  std::shared_ptr<const Kernel> kernel;
  for (const double k : {0.0, 2.0, -3.0}) {
    Inputs inputs = inputs_of(*device.module, {{"k", k}});
    inputs.varies[0] = true;
    device.instance = device.module->instantiate(inputs);
    if (!kernel) kernel = device.instance.kernel;
    EXPECT_EQ(device.instance.kernel, kernel);
    EXPECT_DOUBLE_EQ(device.at_a({1}), k > 0 ? k * std::exp(1) : k + 1);
  }
}

TEST(Ddt, IsAChargeUnlessTheBiasScalesOrGatesIt) {
  const auto unknowns_of = [](const std::string& statements) {
    return own_unknowns(
               Compiled("real i; analog begin i = ddt(V(a) * V(a)); " + statements + " end"))
        .size();
  };
  EXPECT_EQ(unknowns_of("I(a) <+ 2 * i - ddt(V(b)) + V(a);"), 0);
  EXPECT_EQ(unknowns_of("if (V(b) > 0) I(a) <+ ddt(V(b)); else I(b) <+ ddt(V(b));"), 0);
  EXPECT_EQ(unknowns_of("I(a) <+ V(b) * i; I(b) <+ V(a) * i;"), 1);
  EXPECT_EQ(unknowns_of("if (V(b) > 0) I(a) <+ i;"), 1);
  EXPECT_EQ(unknowns_of("if (V(b) > 0) i = 0; I(a) <+ i;"), 1);
}

TEST(Noise, ThatAnInnerNodeSharesNeedsNoUnknown) {
  const Compiled device(R"(
      electrical n, o;
      analog begin
        I(n) <+ white_noise(8, "shared") + 2 * V(n); V(o) <+ 3 * V(n);
        I(a) <+ V(n); I(b) <+ -V(b) * V(o);
      end)");
  EXPECT_THAT(own_unknowns(device), ElementsAre());
  ASSERT_EQ(device.program().sources.size(), 1);
  const Program::Source& source = device.program().sources[0];
  EXPECT_EQ(source.name, "shared");
  EXPECT_THAT(source.rows, ElementsAre(Ends{1}, Ends{2}));
  const std::vector<double> results = device.results_at({0, 5});
  EXPECT_DOUBLE_EQ(results[source.first_result], -1);  // two-sided, and with the amplitude's sign
  EXPECT_DOUBLE_EQ(results[source.first_result + 1], 15 * 15);
}

TEST(Noise, UnderDdtIsLeftOutWithANote) {
  const std::string body =
      "electrical n; analog begin I(n) <+ white_noise(1) + V(n);\n"
      "I(a) <+ V(n); I(b) <+ V(a) * ddt(V(n)) + ddt(V(n)); end";
  EXPECT_THAT(messages_of(body), HasSubstr("test.va:2: note: the module takes ddt of this noise"));
  EXPECT_THAT(own_unknowns(Compiled(body)), ElementsAre());
  EXPECT_THAT(Compiled(body).program().sources[0].rows, ElementsAre(Ends{1}));
}

TEST(Noise, OfAFilterThatIsTurnedOffByAHugeConductanceIsNone) {
  const Compiled device(R"(
      electrical n; real g;
      analog begin
        g = V(a) > 0 ? 1e-3 : 1e40;
        I(n) <+ white_noise(2 * g) + g * V(n) + ddt(1f * V(n)); I(b) <+ ddt(1f * V(n));
      end)");
  const int result = device.program().sources.at(0).first_result;
  EXPECT_DOUBLE_EQ(device.results_at({1})[result], 1e-3);
  EXPECT_EQ(device.results_at({-1})[result], 0);
}

TEST(FlickerNoise, HasTheSignOfItsPower) {
  const Compiled device("analog I(a) <+ flicker_noise(V(a), 1.2);");
  const Program::Source& source = device.program().sources.at(0);
  EXPECT_EQ(device.results_at({-4})[source.first_result], -2);
  EXPECT_EQ(device.instance.constants[source.exponent], 1.2);
}

TEST(Curvature, FollowsTheSteepestArgument) {
  const auto curvature_of = [](const std::string& statement) {
    const Compiled device("analog " + statement);
    for (const Program::Control& control : device.program().controls) {
      if (control.ends == Ends{1}) return device.instance.constants[control.curvature];
    }
    return -1.0;
  };
  EXPECT_EQ(curvature_of("I(b) <+ 5 * V(a);"), 0);
  EXPECT_NEAR(curvature_of("I(b) <+ exp(V(a));"), 0.5 / 0.025865, 0.01);
  EXPECT_EQ(curvature_of("I(b) <+ tanh(1000 * V(a));"), 500);
  EXPECT_EQ(curvature_of("I(b) <+ V(a) > 0;"), INFINITY);
  EXPECT_EQ(curvature_of("V(b) <+ min(V(a), 1);"), INFINITY);
  EXPECT_EQ(curvature_of("I(b) <+ V(a) + V(a) * white_noise(1);"), INFINITY);
}

}  // namespace
}  // namespace hiss::compiler::testing
