// .measure tran NAME followed by FIND, WHEN, TRIG, PARAM or a reduction.
#include <cmath>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

std::optional<Measure::Kind> reduction_named(std::string_view name) {
  using enum Measure::Kind;
  if (name == "avg") return average;
  if (name == "rms") return rms;
  if (name == "min") return min;
  if (name == "max") return max;
  if (name == "pp") return peak_to_peak;
  if (name == "integ" || name == "integral") return integral;
  return std::nullopt;
}

/// Whether a tree is 1 or 0 by its form.
bool gives_truth(const Expression& tree, int depth = 0) {
  constexpr int deepest = 12;  // subtrees are shared, so an unbounded walk could explode
  switch (tree->operation) {
    case Operation::less:
    case Operation::less_equal:
    case Operation::equal: return true;
    case Operation::constant: return depth > 0 && (tree->value == 0 || tree->value == 1);
    case Operation::select:
      return depth < deepest && gives_truth(tree->operands[1], depth + 1) &&
             gives_truth(tree->operands[2], depth + 1);
    default: return false;
  }
}

class MeasureParser {
 public:
  MeasureParser(Cursor cursor, Scope& scope, Context& context)
      : cursor_(cursor),
        name_(cursor_.word("the name of the measure")),
        evaluator_(context, scope, name_.text()),
        measure_{.name = std::string(name_.text()), .position = name_} {}

  Measure parse() && {
    if (cursor_.accept_word("find")) {
      parse_find();
    } else if (cursor_.accept_word("when")) {
      measure_.kind = Measure::Kind::when;
      measure_.moment = passage();
    } else if (cursor_.accept_word("trig")) {
      parse_interval();
    } else if (cursor_.accept_word("param") || cursor_.at('=')) {
      cursor_.accept('=');
      measure_.kind = Measure::Kind::param;
      measure_.value = evaluator_.of_measures(cursor_.formula());
    } else {
      parse_reduction();
    }
    while (accept_window()) continue;
    cursor_.expect_end();
    if (measure_.from && measure_.to && *measure_.from > *measure_.to) {
      fail(name_, "FROM lies after TO");
    }
    measure_.is_condition = measure_.value && gives_truth(measure_.value);
    return std::move(measure_);
  }

 private:
  void parse_find() {
    measure_.kind = Measure::Kind::find;
    measure_.value = observed();
    while (accept_window()) continue;
    if (!cursor_.accept_word("when") && cursor_.next_word() != "at") {
      fail(cursor_.rest(), "expected AT or WHEN");
    }
    measure_.moment = moment();
  }

  void parse_interval() {
    measure_.kind = Measure::Kind::trigger_target;
    measure_.moment = moment();
    if (!cursor_.accept_word("targ")) fail(cursor_.rest(), "expected TARG");
    measure_.target = moment();
  }

  void parse_reduction() {
    const Span keyword = cursor_.word("what to measure");
    const std::optional<Measure::Kind> kind = reduction_named(keyword.text());
    if (!kind) fail(keyword, "hiss has no measure '{}'", keyword.text());
    measure_.kind = *kind;
    measure_.value = observed();
  }

  Expression observed() { return evaluator_.observation(cursor_.formula()); }

  /// The number of `keyword=number` or `keyword number`, if that comes next.
  std::optional<double> accept_number(std::string_view keyword) {
    if (!cursor_.accept_word(keyword)) return std::nullopt;
    cursor_.accept('=');
    return evaluator_.number(cursor_.formula());
  }

  bool accept_window() {
    const std::optional<double> from = accept_number("from");
    const std::optional<double> to = accept_number("to");
    if (from) measure_.from = from;
    if (to) measure_.to = to;
    return from || to;
  }

  Moment moment() {
    if (const std::optional<double> time = accept_number("at")) return {.at = time};
    return passage();
  }

  Moment passage() {
    const algebra::Term left = observed();
    cursor_.accept_word("val");
    cursor_.expect('=');
    Moment moment{.difference = left - observed()};
    while (true) {
      if (const std::optional<double> delay = accept_number("td")) {
        moment.delay = *delay;
      } else if (cursor_.accept_word("last")) {
        moment.count = Moment::last;
      } else if (!accept_edge(moment) && !accept_window()) {
        return moment;
      }
    }
  }

  bool accept_edge(Moment& moment) {
    const std::string_view edge = cursor_.next_word();
    if (!is_one_of(edge, {"rise", "fall", "cross"})) return false;
    const Span keyword = cursor_.word("an edge");
    using enum Moment::Edge;
    moment.edge = edge == "rise" ? rise : edge == "fall" ? fall : cross;
    cursor_.accept('=');
    const double count =
        cursor_.accept_word("last") ? Moment::last : evaluator_.number(cursor_.formula());
    if (count != Moment::last && (count < 1 || count > 1e9 || count != std::floor(count))) {
      fail(keyword, "{} takes a count from 1, or LAST", keyword.written());
    }
    moment.count = static_cast<int>(count);
    return true;
  }

  Cursor cursor_;
  Span name_;
  Evaluator evaluator_;
  Measure measure_;
};

}  // namespace

Measure make_measure(Cursor cursor, Scope& scope, Context& context) {
  return MeasureParser(cursor, scope, context).parse();
}

}  // namespace hiss::netlist
