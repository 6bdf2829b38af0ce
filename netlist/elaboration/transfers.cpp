// A function of s as a sum of terms exp(-s T) N(s) / D(s). Those are the functions that a few
// states and a delay line give exactly.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

using Polynomial = std::vector<double>;
using TransferSum = std::vector<Transfer>;

constexpr std::size_t highest_degree = 60;
constexpr std::size_t most_delays = 30;

Polynomial times(const Polynomial& a, const Polynomial& b) {
  Polynomial product(a.size() + b.size() - 1, 0.0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

Polynomial plus(Polynomial a, const Polynomial& b) {
  a.resize(std::max(a.size(), b.size()), 0.0);
  for (std::size_t i = 0; i < b.size(); ++i) a[i] += b[i];
  return a;
}

/// Drops zeros at the top, and the factors s that both polynomials have.
void reduce(Transfer& term, Span where) {
  auto& [numerator, denominator, delay] = term;
  for (Polynomial* const side : {&numerator, &denominator}) {
    while (side->size() > 1 && side->back() == 0) side->pop_back();
    if (side->size() > highest_degree + 1)
      fail(where, "the degree in s is above {}", highest_degree);
    if (!std::ranges::all_of(*side, [](double value) { return std::isfinite(value); }))
      fail(where, "a coefficient of the function of s is not a finite number");
  }
  if (denominator.back() == 0) fail(where, "the function of s divides by zero");
  while (numerator.size() > 1 && numerator.front() == 0 && denominator.front() == 0) {
    numerator.erase(numerator.begin());
    denominator.erase(denominator.begin());
  }
}

class TransferAlgebra {
 public:
  explicit TransferAlgebra(Span where) : where_(where) {}

  TransferSum of(const Expression& node) {
    if (const auto found = done_.find(node.get()); found != done_.end()) return found->second;
    TransferSum sum = of_operation(*node);
    return done_[node.get()] = std::move(sum);
  }

 private:
  TransferSum of_operation(const ExpressionNode& node) {
    const auto operand = [&](std::size_t k) { return of(node.operands[k]); };
    switch (node.operation) {
      case Operation::constant: return {{{node.value}}};
      case Operation::variable: return {{{0, 1}}};
      case Operation::negate: return negated(operand(0));
      case Operation::add: return added(operand(0), operand(1));
      case Operation::subtract: return added(operand(0), negated(operand(1)));
      case Operation::multiply: return multiplied(operand(0), operand(1));
      case Operation::divide: return multiplied(operand(0), inverted(operand(1)));
      case Operation::power: return raised(operand(0), *node.operands[1]);
      case Operation::exp: return delay_of(operand(0));
      default: refuse();
    }
  }

  [[noreturn]] void refuse() const {
    fail(where_,
         "hiss takes a ratio of polynomials in s, with delays exp(-s*T) as factors; this function "
         "is none");
  }

  TransferSum negated(const TransferSum& a) const { return multiplied({{{-1}}}, a); }

  TransferSum added(TransferSum sum, const TransferSum& more) const {
    for (const Transfer& b : more) {
      auto a = std::ranges::find(sum, b.delay, &Transfer::delay);
      if (a == sum.end()) {
        a = sum.insert(a, b);
      } else if (a->denominator == b.denominator) {
        a->numerator = plus(a->numerator, b.numerator);
      } else {
        a->numerator = plus(times(a->numerator, b.denominator), times(b.numerator, a->denominator));
        a->denominator = times(a->denominator, b.denominator);
      }
      reduce(*a, where_);
    }
    if (sum.size() > most_delays)
      fail(where_, "the function of s has more than {} delays", most_delays);
    return sum;
  }

  TransferSum multiplied(const TransferSum& first, const TransferSum& second) const {
    TransferSum product;
    for (const Transfer& a : first) {
      for (const Transfer& b : second) {
        product = added(product, {{times(a.numerator, b.numerator),
                                   times(a.denominator, b.denominator), a.delay + b.delay}});
      }
    }
    return product;
  }

  TransferSum inverted(const TransferSum& a) const {
    if (a.size() != 1) refuse();
    return added({}, {{a[0].denominator, a[0].numerator, -a[0].delay}});
  }

  TransferSum raised(const TransferSum& base, const ExpressionNode& exponent) const {
    const double count = std::abs(exponent.value);
    if (exponent.operation != Operation::constant || count != std::floor(count) ||
        count > highest_degree)
      refuse();
    TransferSum power{Transfer{}};
    for (int k = 0; k < static_cast<int>(count); ++k) power = multiplied(power, base);
    return exponent.value < 0 ? inverted(power) : power;
  }

  TransferSum delay_of(const TransferSum& exponent) const {
    const auto& [numerator, denominator, delay] = exponent.front();
    if (exponent.size() != 1 || delay != 0 || numerator.size() > 2 || denominator.size() > 1)
      refuse();
    const double slope = numerator.size() == 2 ? numerator[1] : 0;
    return {{{std::exp(numerator[0] / denominator[0])}, {1}, -slope / denominator[0]}};
  }

  Span where_;
  std::unordered_map<const ExpressionNode*, TransferSum> done_;
};

/// HSPICE's gain, and then alpha and f of each root -alpha + j 2 pi f. It implies the conjugate.
Polynomial from_roots(const Polynomial& numbers, Span where) {
  if (numbers.size() % 2 != 1) fail(where, "expected a gain, and two numbers for each root");
  Polynomial product{numbers.front()};
  for (std::size_t k = 1; k < numbers.size() && product.size() <= highest_degree + 1; k += 2) {
    const double alpha = numbers[k];
    const double omega = 2 * std::numbers::pi * numbers[k + 1];
    product = times(product, omega == 0 ? Polynomial{alpha, 1}
                                        : Polynomial{alpha * alpha + omega * omega, 2 * alpha, 1});
  }
  return product;
}

TransferSum sum_of(const TransferCard& card, Evaluator& evaluator) {
  using enum TransferCard::Form;
  if (card.form == expression) {
    const Formula& formula = card.numerator.front();
    return TransferAlgebra(formula.span).of(evaluator.function_of("s", formula));
  }
  if (card.form == delay) return {{.delay = evaluator.number(card.numerator.front())}};
  const auto side = [&](const std::vector<Formula>& formulas) {
    if (formulas.empty()) fail(card.keyword, "expected numbers on both sides of '/'");
    Polynomial numbers;
    for (const Formula& formula : formulas) numbers.push_back(evaluator.number(formula));
    return card.form == roots ? from_roots(numbers, card.keyword) : numbers;
  };
  return {{side(card.numerator), side(card.denominator)}};
}

}  // namespace

std::vector<Transfer> make_transfers(const TransferCard& card, Evaluator& evaluator) {
  TransferSum sum = sum_of(card, evaluator);
  for (Transfer& term : sum) {
    reduce(term, card.keyword);
    if (term.delay < 0) fail(card.keyword, "a delay cannot be negative");
  }
  return sum;
}

}  // namespace hiss::netlist
