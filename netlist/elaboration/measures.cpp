// .measure tran NAME followed by FIND, DERIV, WHEN, TRIG, PARAM or a reduction.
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
  if (name == "min_at") return time_of_min;
  if (name == "max_at") return time_of_max;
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
      parse_find(Measure::Kind::find);
    } else if (cursor_.accept_word("deriv") || cursor_.accept_word("derivative")) {
      parse_find(Measure::Kind::derivative);
    } else if (cursor_.accept_word("when")) {
      measure_.kind = Measure::Kind::when;
      measure_.moment = passage();
    } else if (cursor_.accept_word("trig")) {
      parse_interval();
    } else if (cursor_.accept_word("param") || cursor_.accept_word("expr") || cursor_.at('=')) {
      cursor_.accept('=');
      measure_.kind = Measure::Kind::param;
      measure_.value = evaluator_.of_measures(cursor_.formula());
    } else {
      parse_reduction();
    }
    while (accept_window() || accept_remark()) continue;
    cursor_.expect_end();
    if (measure_.from && measure_.to && *measure_.from > *measure_.to) {
      fail(name_, "FROM lies after TO");
    }
    using enum Measure::Kind;
    measure_.is_condition = measure_.value && gives_truth(measure_.value) &&
                            measure_.kind != derivative && measure_.kind != time_of_min &&
                            measure_.kind != time_of_max;
    return std::move(measure_);
  }

 private:
  void parse_find(Measure::Kind kind) {
    measure_.kind = kind;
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
    if (cursor_.accept_word("trig")) measure_.opening = moment();
    if (cursor_.accept_word("targ")) measure_.closing = moment();
  }

  Expression observed() { return evaluator_.measured(cursor_.formula()); }

  /// The time of `keyword=time` or `keyword time`, if that comes next.
  std::optional<Moment> accept_time(std::string_view keyword) {
    if (!cursor_.accept_word(keyword)) return std::nullopt;
    cursor_.accept('=');
    Expression time = evaluator_.of_measures(cursor_.formula());
    if (time->operation == Operation::constant) return Moment{.at = time->value};
    return Moment{.computed = std::move(time)};
  }

  bool accept_end(std::string_view keyword, std::optional<double>& fixed, Moment& moving) {
    const std::optional<Moment> time = accept_time(keyword);
    if (!time) return false;
    fixed = time->at;
    if (!fixed) moving = *time;
    return true;
  }

  bool accept_window() {
    return accept_end("from", measure_.from, measure_.opening) ||
           accept_end("to", measure_.to, measure_.closing);
  }

  /// What only steers another program's optimiser or printing.
  bool accept_remark() {
    if (!cursor_.at_assignment() ||
        !is_one_of(cursor_.next_word(),
                   {"goal", "weight", "minval", "print", "precision", "failvalue"}))
      return false;
    cursor_.field();
    cursor_.expect('=');
    cursor_.field();
    return true;
  }

  Moment moment() {
    if (std::optional<Moment> time = accept_time("at")) return std::move(*time);
    return passage();
  }

  Moment passage() {
    const algebra::Term left = observed();
    cursor_.accept_word("val");
    cursor_.expect('=');
    Moment moment{.difference = left - observed()};
    while (true) {
      if (const std::optional<Moment> delay = accept_time("td")) {
        moment.delay = delay->at.value_or(0);
        moment.computed_delay = delay->computed;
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
