#include "numeric/dual.hpp"

#include <gtest/gtest.h>

namespace hiss::numeric {
namespace {

template <class X, class Y>
auto formula(const X& x, const Y& y) {
  return exp(x * y) / sqrt(1.0 + x * x) - log(y) * max(x, 0.25 * y) + power(abs(x - 2.0 * y), 1.7) -
         min(-x, y);
}

TEST(Dual, PartialsAreThoseOfDifferences) {
  constexpr double h = 1e-6;
  for (const double x : {-0.8, 0.1, 1.3}) {
    for (const double y : {0.3, 1.9}) {
      const auto result = formula(variable<0>(x), variable<3>(y));
      EXPECT_NEAR(result.value, formula(x, y), 1e-14);
      EXPECT_NEAR(result.partials[0], (formula(x + h, y) - formula(x - h, y)) / (2 * h), 1e-7);
      EXPECT_NEAR(result.partials[1], (formula(x, y + h) - formula(x, y - h)) / (2 * h), 1e-7);
    }
  }
}

TEST(Dual, CarriesOnlyThePartialsThatCanBeNonZero) {
  const auto product = variable<1>(2.0) * variable<4>(3.0);
  static_assert(variables_of<std::decay_t<decltype(product)>> == 0b10010);
  const Dual<double, 0b10011> wider = product;
  EXPECT_EQ(wider.partials, (std::array{0.0, 3.0, 2.0}));
}

}  // namespace
}  // namespace hiss::numeric
