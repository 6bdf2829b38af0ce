#include "analysis/chaos/basis.hpp"

#include <array>
#include <numeric>

#include <fmt/core.h>

namespace hiss::analysis::chaos {
namespace {

/// Appends every way to give `term` the degree `left` more, in the variables from `first` on.
void complete_term(Variables variables, int first, int left, Term& term, std::vector<Term>& terms) {
  if (left == 0) return terms.push_back(term);
  for (int variable = first; variable < std::ssize(variables); ++variable) {
    for (int degree = degree_within(variables[variable].law, left); degree > 0; --degree) {
      term.push_back({variable, degree});
      complete_term(variables, variable + 1, left - degree, term, terms);
      term.pop_back();
    }
  }
}

}  // namespace

int degree_of(const Term& term) {
  int degree = 0;
  for (const Factor& factor : term) degree += factor.degree;
  return degree;
}

std::vector<Term> terms_up_to(Variables variables, int degree) {
  std::vector<Term> terms;
  Term term;
  for (int total = 0; total <= degree; ++total) complete_term(variables, 0, total, term, terms);
  return terms;
}

double count_terms(Variables variables, int degree) {
  std::vector<double> by_degree(degree + 1, 0.0);
  by_degree.front() = 1;
  for (const netlist::RandomVariable& variable : variables) {
    for (int total = degree; total > 0; --total) {
      for (int own = degree_within(variable.law, total); own > 0; --own)
        by_degree[total] += by_degree[total - own];
    }
  }
  return std::accumulate(by_degree.begin(), by_degree.end(), 0.0);
}

std::vector<double> Basis::values_at(std::span<const double> draws) const {
  std::vector<std::vector<double>> factors;
  for (std::size_t k = 0; k < variables.size(); ++k) {
    const Law law = variables[k].law;
    factors.push_back(polynomials_at(law, degree_within(law, degree), draws[k]));
  }
  std::vector<double> values(terms.size(), 1.0);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    for (const Factor& factor : terms[k]) values[k] *= factors[factor.variable][factor.degree];
  }
  return values;
}

std::string Basis::name_of(const Term& term) const {
  constexpr std::array families{"He", "P", "S"};  // by law
  std::string name;
  for (const Factor& factor : term) {
    const netlist::RandomVariable& variable = variables[factor.variable];
    name += fmt::format("{}{}{}({})", name.empty() ? "" : "*",
                        families.at(static_cast<int>(variable.law)), factor.degree, variable.name);
  }
  return name.empty() ? "1" : name;
}

}  // namespace hiss::analysis::chaos
