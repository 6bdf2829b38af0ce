// The polynomials of several independent variables up to a total degree. Each is a product of
// polynomials of one variable, so they are orthonormal too.
#pragma once

#include <compare>
#include <span>
#include <string>
#include <vector>

#include "analysis/chaos/polynomials.hpp"

namespace hiss::analysis::chaos {

using Variables = std::span<const netlist::RandomVariable>;

struct Factor {
  int variable = 0;
  int degree = 0;
  auto operator<=>(const Factor&) const = default;
};

/// The factors of degree 1 or more, by ascending variable.
using Term = std::vector<Factor>;

int degree_of(const Term& term);

/// All terms up to a total degree, by ascending degree.
std::vector<Term> terms_up_to(Variables variables, int degree);

/// How many those are, without making them.
double count_terms(Variables variables, int degree);

struct Basis {
  /// The variables must outlive it.
  Basis(Variables random_variables, int highest_degree)
      : variables(random_variables),
        degree(highest_degree),
        terms(terms_up_to(random_variables, highest_degree)) {}

  [[nodiscard]] int size() const { return static_cast<int>(terms.size()); }
  /// Every term's value, given a value of each variable.
  [[nodiscard]] std::vector<double> values_at(std::span<const double> draws) const;
  /// "1", "P1(r)" or "He2(a)*P1(r)".
  [[nodiscard]] std::string name_of(const Term& term) const;
  /// Whether it spans all functions of the variables, as it can if they are all two-point ones.
  [[nodiscard]] bool is_complete() const { return count_terms(variables, degree + 1) == size(); }

  Variables variables;
  int degree;
  std::vector<Term> terms;
};

}  // namespace hiss::analysis::chaos
