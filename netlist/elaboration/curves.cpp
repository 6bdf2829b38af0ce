// Tables and polynomials as balanced trees, whose depth grows with the logarithm of their length.
#include <algorithm>

#include "netlist/elaboration/functions.hpp"
#include "netlist/limits.hpp"

namespace hiss::netlist {
namespace {

using algebra::Term;

struct Corner {
  Term x, y;
};

/// Bisects for the segment that holds x; the outer segments go on without end.
Term interpolate(const Term& x, std::span<const Corner> corners) {
  if (corners.size() == 2) {
    const auto& [left, right] = std::tie(corners[0], corners[1]);
    return left.y + (right.y - left.y) / (right.x - left.x) * (x - left.x);
  }
  const std::size_t middle = corners.size() / 2;
  return select(x < corners[middle].x, interpolate(x, corners.first(middle + 1)),
                interpolate(x, corners.subspan(middle)));
}

bool lies_left_of(const Corner& a, const Corner& b) {
  const Expression is_less = a.x < b.x;
  return is_less->operation == Operation::constant && is_less->value != 0;
}

Term balanced_sum(std::span<const Term> terms) {
  if (terms.size() < 2) return terms.empty() ? 0 : terms.front();
  const std::size_t half = terms.size() / 2;
  return balanced_sum(terms.first(half)) + balanced_sum(terms.subspan(half));
}

/// In order of x.
std::vector<Corner> corners_of(std::span<const Expression> points, Span where) {
  if (points.empty() || points.size() % 2 != 0) fail(where, "a table needs pairs of x and y");
  std::vector<Corner> corners;
  for (std::size_t i = 0; i < points.size(); i += 2) corners.push_back({points[i], points[i + 1]});
  if (lies_left_of(corners.back(), corners.front())) std::ranges::reverse(corners);
  if (!std::ranges::is_sorted(corners, lies_left_of)) {
    fail(where, "the x values of a table must be in order");
  }
  return corners;
}

/// The parabola that cuts a corner, less the broken line.
Term fillet(const Term& x, const Corner& before, const Corner& corner, const Corner& after) {
  const Term left = corner.x - before.x;
  const Term right = after.x - corner.x;
  const Term reach = 0.1 * call(Operation::min, left, right);
  if (reach.tree->operation == Operation::constant && reach.tree->value == 0) return 0;  // a jump
  const Term bend = (after.y - corner.y) / right - (corner.y - before.y) / left;
  // This takes the side that `interpolate` takes, so that the slope is right at the corner too.
  const Term distance = select(x < corner.x, corner.x - x, x - corner.x);
  const Term depth = call(Operation::max, reach - distance, 0);
  return bend / (4 * reach) * depth * depth;
}

}  // namespace

void check_depth(const Expression& tree, Span where) {
  if (tree->depth > limits::expression_depth) {
    fail(where, "the expression is more than {} operations deep", limits::expression_depth);
  }
}

Expression piecewise_linear(const Expression& x, std::span<const Expression> points, Ends ends,
                            Span where) {
  const std::vector<Corner> corners = corners_of(points, where);
  if (corners.size() == 1) return corners.front().y;
  const Term inside = interpolate(x, corners);
  if (ends == Ends::extended) return inside;
  return select(Term(x) < corners.front().x, corners.front().y,
                select(Term(x) < corners.back().x, inside, corners.back().y));
}

Expression rounded_table(const Expression& x, std::span<const Expression> points, Span where) {
  std::vector<Term> terms{piecewise_linear(x, points, Ends::held, where)};
  std::vector<Corner> corners = corners_of(points, where);
  if (corners.size() == 1) return terms.front();
  // Each held end counts as a level segment, as long as its neighbour.
  const auto mirror = [](const Corner& end, const Corner& next) {
    return Corner{2 * end.x - next.x, end.y};
  };
  corners.insert(corners.begin(), mirror(corners[0], corners[1]));
  corners.push_back(mirror(corners.back(), corners[corners.size() - 2]));
  for (std::size_t k = 1; k + 1 < corners.size(); ++k)
    terms.push_back(fillet(x, corners[k - 1], corners[k], corners[k + 1]));
  return balanced_sum(terms);
}

// The products of one degree come from those of the degree before, each times every input from its
// own last one on. That gives SPICE's order: a, b, aa, ab, bb, aaa, aab...
Expression polynomial(std::span<const Expression> inputs, std::span<const Expression> coefficients,
                      Span where) {
  struct Product {
    Expression value;
    std::size_t last_input = 0;
  };
  std::vector<Product> products(1);
  for (std::size_t parent = 0; products.size() < coefficients.size(); ++parent) {
    const Product factor = products[parent];
    for (std::size_t i = factor.last_input;
         i < inputs.size() && products.size() < coefficients.size(); ++i) {
      products.push_back({factor.value ? (Term(factor.value) * inputs[i]).tree : inputs[i], i});
      check_depth(products.back().value, where);
    }
  }

  std::vector<Term> terms;
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    if (!coefficients[k]) continue;
    terms.push_back(k == 0 ? Term(coefficients[k]) : Term(coefficients[k]) * products[k].value);
  }
  return balanced_sum(terms);
}

}  // namespace hiss::netlist
