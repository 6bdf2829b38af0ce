// A product of Gauss rules is named by a term: a factor of degree l stands for the rule of l + 1
// points. In a sparse grid each product gives only the coefficients that it integrates exactly
// (Smolyak's pseudospectral projection); one quadrature for all would alias them.
#include "analysis/chaos/grid.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include <fmt/core.h>

#include "netlist/text.hpp"

namespace hiss::analysis::chaos {
namespace {

using Place = decltype(Node::place);

struct RuleProduct {
  Term levels;
  double multiple = 1;
};

double count_points(const std::vector<RuleProduct>& products) {
  double sum = 0;
  for (const RuleProduct& product : products) {
    double points = 1;
    for (const Factor& level : product.levels) points *= level.degree + 1;
    sum += points;
  }
  return sum;
}

std::vector<RuleProduct> full_product(Variables variables, int level) {
  Term levels;
  for (int k = 0; k < std::ssize(variables); ++k)
    levels.push_back({k, degree_within(variables[k].law, level)});
  return {{levels}};
}

/// A product's multiple is the sum of (-1)^j over the ways to raise j of its levels by one.
std::vector<RuleProduct> smolyak_products(Variables variables, int level) {
  std::vector<RuleProduct> products;
  for (Term& levels : terms_up_to(variables, level)) {
    const auto is_exhausted = [&](const Factor& factor) {
      return variables[factor.variable].law == Law::two_point;
    };
    const auto raisable = std::ssize(variables) - std::ranges::count_if(levels, is_exhausted);
    double multiple = 0;
    double ways = 1;
    for (int raised = 0; raised <= level - degree_of(levels); ++raised) {
      multiple += raised % 2 == 0 ? ways : -ways;
      ways = ways * (raisable - raised) / (raised + 1);
    }
    if (multiple != 0) products.push_back({std::move(levels), multiple});
  }
  return products;
}

class GridBuilder {
 public:
  /// It finds the shares of these terms, of which the first must be the constant.
  GridBuilder(Variables variables, std::span<const Term> terms)
      : variables_(variables), terms_(terms) {}

  void add(const RuleProduct& product) {
    std::vector<int> exact_terms;
    for (int k = 0; k < std::ssize(terms_); ++k) {
      const auto is_resolved = [&](const Factor& factor) {
        const auto level = std::ranges::find(product.levels, factor.variable, &Factor::variable);
        return level != product.levels.end() && factor.degree <= level->degree;
      };
      if (std::ranges::all_of(terms_[k], is_resolved)) exact_terms.push_back(k);
    }
    Place place;
    add_points(product.levels, exact_terms, product.multiple, place);
  }

  [[nodiscard]] std::vector<Node> nodes() && {
    std::vector<Node> nodes;
    for (auto& [place, shares] : shares_) nodes.push_back({place, std::move(shares)});
    std::ranges::shuffle(nodes, std::mt19937{});
    const auto distance = [](const Node& node) {
      double sum = 0;
      for (const auto& [variable, value] : node.place) sum += value * value;
      return sum;
    };
    std::iter_swap(nodes.begin(), std::ranges::min_element(nodes, {}, distance));
    return nodes;
  }

 private:
  /// Runs through the points of `levels`, with the earlier variables at `place`.
  void add_points(std::span<const Factor> levels, const std::vector<int>& exact_terms,
                  double weight, Place& place) {
    if (levels.empty()) return add_point(exact_terms, weight, place);
    const auto [variable, level] = levels.front();
    const Law law = variables_[variable].law;
    std::vector<GaussPoint>& rule = rules_[{law, level}];
    if (rule.empty()) rule = gauss_rule(law, level + 1);
    for (const GaussPoint& point : rule) {
      values_[variable] = polynomials_at(law, level, point.place);
      if (point.place != 0) place.emplace_back(variable, point.place);
      add_points(levels.subspan(1), exact_terms, weight * point.weight, place);
      if (point.place != 0) place.pop_back();
    }
  }

  void add_point(const std::vector<int>& exact_terms, double weight, const Place& place) {
    auto& shares = shares_[place];
    for (const int term : exact_terms) {
      double share = weight;
      for (const Factor& factor : terms_[term]) share *= values_[factor.variable][factor.degree];
      auto known = std::ranges::lower_bound(shares, term, {}, &std::pair<int, double>::first);
      if (known == shares.end() || known->first != term) known = shares.emplace(known, term, 0);
      known->second += share;
    }
  }

  Variables variables_;
  std::span<const Term> terms_;
  std::map<std::pair<Law, int>, std::vector<GaussPoint>> rules_;
  std::map<int, std::vector<double>> values_;  ///< of each variable's polynomials, at the point
  std::map<Place, decltype(Node::shares)> shares_;
};

std::optional<Grid> smaller_grid(Variables variables, std::span<const Term> terms, int full_level,
                                 int sparse_level, double most_nodes) {
  std::vector<RuleProduct> products = full_product(variables, full_level);
  bool is_sparse = false;
  if (count_terms(variables, sparse_level) <= most_nodes) {
    std::vector<RuleProduct> sparse = smolyak_products(variables, sparse_level);
    is_sparse = count_points(sparse) < count_points(products);
    if (is_sparse) products = std::move(sparse);
  }
  if (count_points(products) > most_nodes) return std::nullopt;
  GridBuilder builder(variables, terms);
  for (const RuleProduct& product : products) builder.add(product);
  return Grid{std::move(builder).nodes(), is_sparse};
}

}  // namespace

std::vector<double> Node::draws(Variables variables) const {
  std::vector<double> values(variables.size(), 0.0);
  for (const auto& [variable, value] : place) values[variable] = value;
  return values;
}

std::string Node::description(Variables variables) const {
  std::vector<std::string> parts;
  for (const auto& [variable, value] : place) {
    parts.push_back(
        fmt::format("{} at {:+.3g} {}", variables[variable].name, value,
                    variables[variable].law == Law::normal ? "sigma" : "of its spread"));
  }
  return parts.empty() ? "the parameters at their nominal values" : netlist::listed(parts);
}

std::optional<Grid> collocation_grid(const Basis& basis, double most_nodes) {
  return smaller_grid(basis.variables, basis.terms, basis.degree, basis.degree, most_nodes);
}

std::optional<Grid> galerkin_grid(const Basis& basis, double most_nodes) {
  // The full grid integrates a term times the square of the solution exactly.
  const int degree = basis.degree;
  std::optional<Grid> grid =
      smaller_grid(basis.variables, std::span(basis.terms).first(1),
                   std::max(3 * degree / 2, degree + 1), degree + 1, most_nodes);
  if (!grid) return std::nullopt;
  for (Node& node : grid->nodes) {
    const double weight = node.shares.front().second;
    const std::vector<double> values = basis.values_at(node.draws(basis.variables));
    for (int term = 1; term < basis.size(); ++term)
      node.shares.emplace_back(term, weight * values[term]);
  }
  return grid;
}

}  // namespace hiss::analysis::chaos
