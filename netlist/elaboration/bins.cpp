// A binned model is a family of cards, each for lmin <= l <= lmax and wmin <= w/nf <= wmax. As in
// ngspice, a size on an edge takes the first card that holds it. Only that card is evaluated.
#include <algorithm>
#include <limits>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

/// In metres; a size this near to a bin lies in it, as in ngspice.
constexpr double edge_tolerance = 1e-9;

struct Range {
  double least = 0;
  double most = 0;

  [[nodiscard]] bool holds(double size) const {
    return size > least - edge_tolerance && size < most + edge_tolerance;
  }
  void widen_to(const Range& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
};

/// Of two values the later counts.
double parameter_or(const Element& element, std::string_view name, double value) {
  for (const Parameter& given : element.parameters) {
    if (given.name == name) value = given.value;
  }
  return value;
}

}  // namespace

FoundModel choose_bin(const FoundModel& family, const Element& element, Span named_at,
                      Context& context) {
  constexpr double unlimited = std::numeric_limits<double>::infinity();
  const Options& options = context.netlist.options;
  const double scale = options.scale;
  const double length = scale * parameter_or(element, "l", options.default_length / scale);
  const double width = scale * parameter_or(element, "w", options.default_width / scale) /
                       std::max(parameter_or(element, "nf", 1), 1.0);

  Evaluator evaluator(context, *family.scope, named_at.text());
  const auto range = [&](const Formula* least, const Formula* most) {
    return Range{least ? evaluator.number(*least) : 0, most ? evaluator.number(*most) : unlimited};
  };
  context.budget.spend(static_cast<double>(family.bins->size()), named_at);

  Range all_lengths{unlimited, 0};
  Range all_widths{unlimited, 0};
  for (const Bin& bin : *family.bins) {
    if (bin.card->fault) throw Fault(*bin.card->fault);
    const Range lengths = range(bin.least_length, bin.most_length);
    const Range widths = range(bin.least_width, bin.most_width);
    if (lengths.holds(length) && widths.holds(width)) return {bin.card, family.scope};
    all_lengths.widen_to(lengths);
    all_widths.widen_to(widths);
  }
  fail(
      named_at,
      "{}: no bin of the model '{}' holds l={:g} and a finger's w={:g}; the bins lie within l={:g} "
      "to {:g} and w={:g} to {:g}, in metres{}",
      element.name, named_at.text(), length, width, all_lengths.least, all_lengths.most,
      all_widths.least, all_widths.most,
      scale == 1 ? "" : fmt::format(", and the option scale multiplies sizes by {:g}", scale));
}

}  // namespace hiss::netlist
