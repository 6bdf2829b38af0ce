// Trees: folding, sharing, guards and derivatives.
#include <cmath>

#include "netlist/algebra.hpp"
#include "tests/netlist/reading.hpp"

namespace hiss::netlist {
namespace {

double at_point(const Expression& tree, double x, double y) {
  if (!tree) return 0;
  return evaluate(tree, [&](const ExpressionNode& leaf) { return leaf.index == 0 ? x : y; });
}

/// Every function of one or two numbers, applied to variable 0, or to variables 0 and 1.
std::vector<Expression> every_function() {
  std::vector<Expression> trees;
  for (auto k = static_cast<int>(Operation::negate); k < static_cast<int>(Operation::select); ++k) {
    const auto operation = static_cast<Operation>(k);
    trees.push_back(operation < Operation::add ? make(operation, {variable(0)})
                                               : make(operation, {variable(0), variable(1)}));
  }
  return trees;
}

}  // namespace

TEST(Expression, DerivativesMatchDifferencesInsideAndOutsideTheDomain) {
  constexpr double h = 1e-6;
  for (const Expression& f : every_function()) {
    for (const double x : {-2.3, -0.4, 0.3, 1.7}) {
      for (const double y : {-1.2, 0.5, 2.0, 3.0}) {
        const double by_x = (at_point(f, x + h, y) - at_point(f, x - h, y)) / (2 * h);
        const double by_y = (at_point(f, x, y + h) - at_point(f, x, y - h)) / (2 * h);
        SCOPED_TRACE(testing::Message()
                     << static_cast<int>(f->operation) << " at " << x << ", " << y);
        EXPECT_NEAR(at_point(differentiate(f, variable(0)), x, y), by_x,
                    1e-7 * (1 + std::abs(by_x)));
        EXPECT_NEAR(at_point(differentiate(f, variable(1)), x, y), by_y,
                    1e-7 * (1 + std::abs(by_y)));
      }
    }
  }
}

TEST(Expression, ValuesAndDerivativesStayFiniteEverywhere) {
  const Numbers hard = {-1e200, -1e3, -1, -1e-200, 0, 1e-200, 0.5, 1, 2, 1e3, 1e200};
  for (const Expression& f : every_function()) {
    for (const Expression& tree :
         {f, differentiate(f, variable(0)), differentiate(f, variable(1))}) {
      for (const double x : hard) {
        for (const double y : hard) {
          EXPECT_TRUE(std::isfinite(at_point(tree, x, y)))
              << static_cast<int>(f->operation) << " at " << x << ", " << y;
        }
      }
    }
  }
}

TEST(Expression, TheExponentialGoesOnAlongItsTangent) {
  const Expression f = make(Operation::exp, {variable(0)});
  const double slope = at_point(f, exp_limit + 11, 0) - at_point(f, exp_limit + 10, 0);
  EXPECT_NEAR(at_point(differentiate(f, variable(0)), exp_limit + 10, 0) / slope, 1, 1e-12);
}

TEST(Expression, TheChainRuleHoldsThroughChoicesAndTables) {
  const Reading deck(
      "r1 a b 1\nb1 o 0 v=v(a) > 0 ? pwr(v(a)*v(b), 1.5) : table(v(a), -3,2, -1,5, 0,0)*sin(v(b))");
  const Expression law = deck.as<BehaviouralSource>("b1").law;
  const Expression slope = differentiate(law, signal_leaf(signals_of(law).front()));
  for (const double a : {-4.0, -2.0, -0.5, 0.7}) {
    const auto law_at = [&](double x) { return deck.at(law, {{"v(a)", x}, {"v(b)", -0.8}}); };
    EXPECT_NEAR(deck.at(slope, {{"v(a)", a}, {"v(b)", -0.8}}),
                (law_at(a + 1e-6) - law_at(a - 1e-6)) / 2e-6, 1e-8);
  }
}

TEST(Expression, OnlyStructureMakesADerivativeNull) {
  const algebra::Term x = variable(0);
  EXPECT_EQ(differentiate(x * 2, variable(1)), nullptr);
  EXPECT_EQ(differentiate(x < 2, x), nullptr);
  EXPECT_NE(differentiate(x * 0, x), nullptr);
  EXPECT_EQ((x * 0).tree->operation, Operation::multiply);
}

TEST(Expression, ConstantsFoldButStatesDoNot) {
  EXPECT_EQ(make(Operation::add, {constant(1), constant(2)})->value, 3);
  EXPECT_EQ(make(Operation::white_noise, {constant(1)})->operation, Operation::white_noise);
}

TEST(Expression, ASharedNodeIsVisitedOnce) {
  algebra::Term tree = variable(0);
  for (int i = 0; i < 100; ++i) tree = tree + tree;
  int visits = 0;
  const Expression same = transform(tree, [&](const Expression& node) { return ++visits, node; });
  EXPECT_EQ(visits, 101);
  EXPECT_EQ(same, tree.tree);
  EXPECT_EQ(at_point(tree, 1, 0), 0x1p100);
  EXPECT_EQ(at_point(differentiate(tree, variable(0)), 1, 0), 0x1p100);
}

}  // namespace hiss::netlist
