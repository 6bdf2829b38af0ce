// Dual numbers: a value with its exact partial derivatives, f(a + da) = f(a) + f'(a) da.
//
// The type says which partials can be other than zero, so no work is spent on the rest. Write
// formulas with `auto`; where two branches must meet, a dual converts to one with more variables.
#pragma once

#include <array>
#include <bit>
#include <type_traits>
#include <utility>

#include "numeric/scalar.hpp"

namespace hiss::numeric {

/// Bit k stands for variable k.
using Variables = unsigned;

/// Calls `function(k)` for each variable of the set, with k as a compile-time constant.
template <Variables Set, class Function>
void for_each_variable(Function function) {
  if constexpr (Set != 0) {
    function(std::integral_constant<int, std::countr_zero(Set)>{});
    for_each_variable<Set&(Set - 1)>(function);
  }
}

constexpr bool contains(Variables set, int variable) { return ((set >> variable) & 1U) != 0; }

template <class T, Variables Set>
struct Dual {
  T value;
  std::array<T, std::popcount(Set)> partials;

  Dual() = default;

  Dual(const T& constant) : value(constant) {
    for_each_variable<Set>([&](auto k) { partial(k) = 0.0; });
  }

  template <Variables Fewer>
  requires((Fewer & ~Set) == 0) Dual(const Dual<T, Fewer>& other) : Dual(other.value) {
    for_each_variable<Fewer>([&](auto k) { partial(k) = other.partial(k); });
  }

  template <int K>
  T& partial(std::integral_constant<int, K> /*variable*/) {
    return std::get<std::popcount(Set & ((1U << K) - 1))>(partials);
  }
  template <int K>
  [[nodiscard]] const T& partial(std::integral_constant<int, K> /*variable*/) const {
    return std::get<std::popcount(Set & ((1U << K) - 1))>(partials);
  }
};

template <class A>
inline constexpr Variables variables_of = 0;
template <class T, Variables Set>
inline constexpr Variables variables_of<Dual<T, Set>> = Set;

/// The scalar, or the dual, that can hold any of the given numbers.
template <class T, class... A>
using Common =
    std::conditional_t<(variables_of<A> | ...) == 0, T, Dual<T, (variables_of<A> | ...)>>;

template <class... A>
concept AnyDual = (variables_of<A> | ...) != 0;

template <class A>
const auto& value_of(const A& a) {
  if constexpr (AnyDual<A>) {
    return a.value;
  } else {
    return a;
  }
}

/// Independent variable number K.
template <int K, class T>
Dual<T, 1U << K> variable(const T& value) {
  Dual<T, 1U << K> result;
  result.value = value;
  result.partials[0] = 1.0;
  return result;
}

/// f(a), given f and its slope at a's value.
template <class T, class A, class Slope>
Common<T, A> chain(const T& value, const A& a, const Slope& slope) {
  if constexpr (AnyDual<A>) {
    A result;
    result.value = value;
    for_each_variable<variables_of<A>>([&](auto k) { result.partial(k) = a.partial(k) * slope; });
    return result;
  } else {
    return value;
  }
}

/// f(a, b), given f and its two slopes.
template <class T, class A, class SlopeA, class B, class SlopeB>
Common<T, A, B> chain(const T& value, const A& a, const SlopeA& by_a, const B& b,
                      const SlopeB& by_b) {
  const auto part = [](const auto& operand, auto k, const auto& slope) {
    return operand.partial(k) * slope;
  };
  Common<T, A, B> result;
  result.value = value;
  for_each_variable<variables_of<A> | variables_of<B>>([&](auto k) {
    if constexpr (!contains(variables_of<B>, k)) {
      result.partial(k) = part(a, k, by_a);
    } else if constexpr (!contains(variables_of<A>, k)) {
      result.partial(k) = part(b, k, by_b);
    } else {
      result.partial(k) = part(a, k, by_a) + part(b, k, by_b);
    }
  });
  return result;
}

template <class A, class B>
requires AnyDual<A, B>
auto operator+(const A& a, const B& b) { return chain(value_of(a) + value_of(b), a, 1.0, b, 1.0); }

template <class A, class B>
requires AnyDual<A, B>
auto operator-(const A& a, const B& b) { return chain(value_of(a) - value_of(b), a, 1.0, b, -1.0); }

template <class A, class B>
requires AnyDual<A, B>
auto operator*(const A& a, const B& b) {
  return chain(value_of(a) * value_of(b), a, value_of(b), b, value_of(a));
}

template <class A, class B>
requires AnyDual<A, B>
auto operator/(const A& a, const B& b) {
  const auto inverse = 1.0 / value_of(b);
  const auto quotient = value_of(a) * inverse;
  return chain(quotient, a, inverse, b, -quotient * inverse);
}

template <class T, Variables Set>
auto operator-(const Dual<T, Set>& a) {
  return chain(-a.value, a, -1.0);
}

template <class T, Variables Set>
auto sqrt(const Dual<T, Set>& a) {
  const T root = sqrt(a.value);
  return chain(root, a, 0.5 / root);
}

template <class T, Variables Set>
auto exp(const Dual<T, Set>& a) {
  const T power = exp(a.value);
  return chain(power, a, power);
}

template <class T, Variables Set>
auto log(const Dual<T, Set>& a) {
  return chain(log(a.value), a, 1.0 / a.value);
}

/// Both sides are computed in every lane, so keep the arguments of each inside its domain.
template <class Mask, class A, class B>
requires AnyDual<A, B>
auto select(const Mask& where, const A& yes, const B& no) {
  using T = decltype(value_of(yes) + value_of(no));
  using Result = Common<T, A, B>;
  const auto widened = [](const auto& side) {
    if constexpr (AnyDual<std::decay_t<decltype(side)>>) {
      return Result(side);
    } else {
      return Result(T(side));
    }
  };
  const Result first = widened(yes);
  const Result second = widened(no);
  Result result;
  result.value = select(where, first.value, second.value);
  for_each_variable<variables_of<Result>>(
      [&](auto k) { result.partial(k) = select(where, first.partial(k), second.partial(k)); });
  return result;
}

template <class A, class B>
requires AnyDual<A, B>
auto min(const A& a, const B& b) { return select(value_of(b) < value_of(a), b, a); }

template <class A, class B>
requires AnyDual<A, B>
auto max(const A& a, const B& b) { return select(value_of(a) < value_of(b), b, a); }

template <class T, Variables Set>
auto abs(const Dual<T, Set>& a) {
  return a * select(a.value < 0.0, -1.0, 1.0);
}

/// For a positive base and an exponent without variables.
template <class A, class Exponent>
auto power(const A& base, const Exponent& exponent) {
  const auto value = exp(log(value_of(base)) * exponent);
  return chain(value, base, exponent * value / value_of(base));
}

}  // namespace hiss::numeric
