#include <gmock/gmock.h>

#include "compiler/lanes/schedule.hpp"
#include "tests/compiler/modules.hpp"

namespace hiss::compiler::testing {
namespace {

TEST(Specialising, LeavesOnlyWhatDependsOnTheBias) {
  const Compiled device(R"(
      parameter real is = 2, n = 3, off = 0;
      analog if (n > 1) I(a) <+ sqrt(is) * exp(V(a) / (n * n)) + off * sin(V(a));)");
  EXPECT_EQ(to_string(device.program().code), R"(%0 = input #1
%1 = literal 1e+300
%2 = input #2
%3 = input #3
%4 = control #0
%5 = multiply %0 %4
%6 = exp %5
%7 = min %6 %1
%8 = multiply %2 %6
%9 = multiply %3 %7
results %8 %9
)");
}

TEST(Graph, MakesEqualOperationsOnceAndNotesWhatItConcludes) {
  Graph graph;
  const Id x = graph.control({1}), fixed = graph.input(0, 0, false),
           varying = graph.input(1, 0, true);
  EXPECT_EQ(graph.add(x, fixed), graph.add(fixed, x));
  EXPECT_NE(graph.multiply(x, varying), Graph::zero);
  EXPECT_TRUE(graph.decisions().empty());
  EXPECT_EQ(graph.multiply(x, fixed), Graph::zero);
  EXPECT_EQ(graph.decisions().size(), 1);
}

TEST(Schedule, PutsASidesValuesAndSlopesIntoItsRegion) {
  const Compiled device(R"(
      real shared, i;
      analog begin
        shared = sqrt(V(a) * V(b));
        if (V(a) > 1) i = exp(shared * V(b)); else i = tanh(shared);
        I(a) <+ i;
      end)");
  const Code& code = device.program().code;
  const std::vector<Region> regions = schedule(code);
  const auto count = [&](const Region& region, Op op) {
    return std::ranges::count(region.nodes, op, [&](Id id) { return code.nodes[id].op; });
  };
  ASSERT_EQ(regions[0].children.size(), 2);
  EXPECT_EQ(count(regions[0], Op::sqrt), 1);
  for (const int child : regions[0].children) {
    const Region& side = regions[child];
    EXPECT_EQ(count(side, side.is_true ? Op::exp : Op::tanh), 1);
    EXPECT_EQ(side.results.size(), 3);
  }
}

}  // namespace
}  // namespace hiss::compiler::testing
