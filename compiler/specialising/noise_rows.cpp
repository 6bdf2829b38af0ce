#include "compiler/specialising/noise_rows.hpp"

#include <algorithm>

namespace hiss::compiler {
namespace {

/// A weighted sum of noise leaves, by their indices. Silent unknowns are negative, and come first.
using Sum = std::map<int, Id>;

Sum noise_in(const Tangent& tangent) {
  Sum sum;
  for (const auto& [by, slope] : tangent.slopes) {
    if (by.op == Op::noise) sum[by.index] = slope;
  }
  return sum;
}

void add_multiple(Sum& sum, Id factor, const Sum& other, Graph& graph) {
  for (const auto& [leaf, weight] : other)
    sum[leaf] = graph.add(sum[leaf], graph.multiply(factor, weight));
  std::erase_if(sum, [](const auto& entry) { return entry.second == Graph::zero; });
}

void substitute(Sum& sum, int leaf, const Sum& value, Graph& graph) {
  if (const auto entry = sum.extract(leaf)) add_multiple(sum, entry.mapped(), value, graph);
}

/// Gauss and Jordan's elimination, with the diagonal as pivot where it is there.
std::map<int, Sum> solve(std::map<int, Sum> rows, NoiseRows& result, Graph& graph) {
  std::map<int, Sum> solved;
  for (auto& [unknown, row] : rows) {
    if (row.empty()) continue;
    const int leaf = row.contains(silent_leaf(unknown)) ? silent_leaf(unknown) : row.begin()->first;
    if (leaf >= 0) {
      for (const auto& [source, weight] : row) result.unloaded.insert(source);
      continue;
    }
    const Id pivot = row.extract(leaf).mapped();
    const Id is_open = graph.apply(Op::equal, pivot, Graph::zero);
    const Id factor = graph.select(is_open, Graph::zero, graph.divide(graph.literal(-1), pivot));
    Sum value;
    add_multiple(value, factor, std::exchange(row, {}), graph);
    for (auto* sums : {&rows, &solved}) {
      for (auto& [key, sum] : *sums) substitute(sum, leaf, value, graph);
    }
    solved[leaf] = std::move(value);
  }
  return solved;
}

Id slope_by(const Tangent& tangent, int unknown, Graph& graph) {
  for (const auto& [by, slope] : tangent.slopes) {
    if (by.op == Op::control && Graph::ends_of({by.op, by.index}) == Ends{unknown}) return slope;
  }
  return graph.literal(0);
}

/// Whether the noise in this row can matter, if it is that of an inner node which only charges
/// read. PSP turns such a filter off by a conductance of up to 1e40, with the noise to match. What
/// it then passes lies beyond 100 THz, and a step must not bring it to a filter that has come back
/// on.
Id is_filter_on(const std::vector<LinearisedPart>& parts, int node, Graph& graph) {
  constexpr double shortest_time_constant = 1e-15;  // s
  const LinearisedPart* own = nullptr;
  for (const LinearisedPart& one : parts) {
    const auto touches = [&](Ends ends) { return ends.plus == node || ends.minus == node; };
    const bool reads = std::ranges::any_of(one.value.slopes, [&](const Slope& slope) {
      return slope.by.op == Op::control && touches(Graph::ends_of({Op::control, slope.by.index}));
    });
    const bool is_only_noise = one.value.value == Graph::zero && one.charge.value == Graph::zero;
    if (is_only_noise || (!reads && !touches(one.part.row))) continue;
    if (own != nullptr || one.part.row != Ends{node}) return Graph::one;
    own = &one;
  }
  if (own == nullptr || own->part.role != Network::Part::Role::flow) return Graph::one;
  const Id conductance = graph.apply(Op::abs, slope_by(own->value, node, graph));
  const Id capacitance = graph.apply(Op::abs, slope_by(own->charge, node, graph));
  if (capacitance == Graph::zero) return Graph::one;
  return graph.apply(Op::less_equal,
                     graph.multiply(graph.literal(shortest_time_constant), conductance),
                     capacitance);
}

}  // namespace

NoiseRows solve_noise(std::vector<LinearisedPart>& parts, const std::set<int>& silent,
                      int last_port, Graph& graph) {
  std::map<int, Sum> rows;
  for (LinearisedPart& one : parts) {
    for (const auto& [end, sign] : {std::pair{&one.part.row.plus, 1}, {&one.part.row.minus, -1}}) {
      if (silent.contains(*end))
        add_multiple(rows[std::exchange(*end, 0)], graph.literal(sign), noise_in(one.value), graph);
    }
  }
  NoiseRows result;
  const std::map<int, Sum> solved = solve(std::move(rows), result, graph);
  const auto sources_in = [&](const Tangent& tangent) {
    Sum sum = noise_in(tangent);
    for (const auto& [leaf, value] : solved) substitute(sum, leaf, value, graph);
    sum.erase(sum.begin(), sum.lower_bound(0));  // an unknown that no row sets is 0
    return sum;
  };

  for (const LinearisedPart& one : parts) {
    for (const auto& [source, weight] : sources_in(one.charge))
      result.differentiated.insert(source);
    const auto [plus, minus] = one.part.row;
    if (plus == minus) continue;
    const Ends row{std::max(plus, minus), std::min(plus, minus)};
    const Sum sources = sources_in(one.value);
    const bool may_be_filter = !sources.empty() && row.minus == 0 && row.plus > last_port;
    const Id is_on = may_be_filter ? is_filter_on(parts, row.plus, graph) : Graph::one;
    if (is_on != Graph::one) result.filters.insert(row);
    for (const auto& [source, weight] : sources) {
      Id& amplitude = result.amplitudes[source][row];
      amplitude = graph.apply(plus > minus ? Op::add : Op::subtract, amplitude,
                              graph.select(is_on, weight, Graph::zero));
    }
  }
  return result;
}

Id square_of(Id amplitude, Graph& graph) {
  const Node node = graph[amplitude];
  const auto [a, b, c] = node.operands;
  if (node.op == Op::sqrt) return a;
  if (node.op == Op::negate) return square_of(a, graph);
  if (node.op == Op::multiply && !graph.is_bias(a) && graph[b].op != Op::multiply) {
    const Id rest = square_of(b, graph);
    return graph.multiply(graph.multiply(a, a), rest);
  }
  return graph.multiply(amplitude, amplitude);
}

}  // namespace hiss::compiler
