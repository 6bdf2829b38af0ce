// .tran [step] stop [start [largest step]] [uic] [startup], and HSPICE's
// .tran step stop [step stop...] [start=] [uic] [sweep ...]
#include <algorithm>

#include "netlist/elaboration/evaluator.hpp"
#include "netlist/number.hpp"
#include "netlist/reading/slips.hpp"

namespace hiss::netlist {
namespace {

class TransientReader {
 public:
  TransientReader(const Directive& directive, Scope& scope, Context& context)
      : keyword_(directive.keyword),
        cursor_(directive.arguments),
        diagnostics_(context.diagnostics),
        evaluator_(context, scope, keyword_.text()),
        transient_{.position = keyword_} {}

  Transient read() && {
    while (cursor_.more() && cursor_.next_word() != "sweep") read_item();
    if (times_.size() == 1 && keyword_.text() != "tran") times_.insert(times_.begin(), 0);
    if (std::ranges::any_of(times_, [](double time) { return time < 0; }) || start_.value_or(0) < 0)
      fail(keyword_, "times cannot be negative");
    if (has_intervals()) join_intervals();
    if (times_.size() > 4)
      fail(keyword_, "it takes four times at most, or pairs of a step and a stop time");
    times_.resize(4);
    transient_.step = times_[0];
    transient_.stop = times_[1];
    transient_.start = start_.value_or(times_[2]);
    transient_.max_step = times_[3];
    if (transient_.stop <= transient_.start) fail(keyword_, "it needs a stop time after its start");
    if (transient_.step > transient_.stop) {
      diagnostics_.warning(
          keyword_, fmt::format("the step is longer than the run, which ends at {0}; .tran takes "
                                "the step first, as in .tran {1} {2}",
                                engineering(transient_.stop, "s"), spice_number(transient_.stop),
                                spice_number(transient_.step)));
    }
    return transient_;
  }

 private:
  void read_item() {
    constexpr double startup_time = 20e-6;
    const std::string_view word = cursor_.next_word();
    if (cursor_.at_assignment() && is_one_of(word, {"start", "step", "stop"})) {
      cursor_.field();
      cursor_.expect('=');
      const double time = evaluator_.number(cursor_.single_value());
      if (word == "start") {
        start_ = time;
      } else {
        times_.resize(std::max<std::size_t>(times_.size(), 2));
        times_[word == "step" ? 0 : 1] = time;
      }
    } else if (is_one_of(word, {"uic", "skipbp", "noop"})) {
      transient_.use_initial_conditions = true;
      cursor_.field();
    } else if (cursor_.accept_word("startup")) {
      transient_.source_ramp = startup_time;
    } else if (is_one_of(word, {"steady", "nodiscard", "step"})) {
      diagnostics_.warning(cursor_.field(),
                           fmt::format("LTspice's '{}' is not supported and is ignored", word));
    } else if (cursor_.at_assignment()) {
      cursor_.expect_end();
    } else {
      times_.push_back(evaluator_.number(cursor_.single_value()));
    }
  }

  /// As SPICE's largest step, a fourth time beyond the second would have no effect.
  [[nodiscard]] bool has_intervals() const {
    if (times_.size() < 4 || times_.size() % 2 != 0) return false;
    for (std::size_t k = 2; k < times_.size(); k += 2) {
      if (times_[k] == 0 || times_[k + 1] <= times_[k - 1]) return false;
    }
    return true;
  }

  void join_intervals() {
    double step = times_.front();
    for (std::size_t k = 2; k < times_.size(); k += 2) step = std::min(step, times_[k]);
    times_ = {step, times_.back()};
    diagnostics_.note(
        keyword_,
        fmt::format(
            "these are read as HSPICE's pairs of a step and a stop time; the run ends at {}",
            engineering(times_.back(), "s")));
  }

  Span keyword_;
  Cursor cursor_;
  Diagnostics& diagnostics_;
  Evaluator evaluator_;
  Transient transient_;
  std::vector<double> times_;
  std::optional<double> start_;
};

void apply_sweep(Cursor cursor, Scope& scope, Context& context) {
  if (const std::optional<StepCard> sweep = parse_sweep(cursor))
    return add_sweep(*sweep, scope, context);
  while (cursor.more() && cursor.next_word() != "sweep") cursor.field();
  if (cursor.at_end()) return;
  context.diagnostics.warning(cursor.rest(),
                              "this sweep is ignored: hiss sweeps parameters, sources and the "
                              "temperature, and varies tolerances from path to path when asked to");
}

}  // namespace

void apply_transient(const Directive& directive, Scope& scope, Context& context) {
  const Span keyword = directive.keyword;
  if (context.netlist.transient)
    return context.diagnostics.note(keyword, "only one transient analysis is run; this one is not");
  try {
    context.netlist.transient = TransientReader(directive, scope, context).read();
  } catch (const Fault& fault) {
    if (blank_before_unit(fault.where)) throw;
    return context.diagnostics.warning(
        fault.where, fmt::format("{} is ignored: {}", keyword.text(), fault.text));
  }
  apply_sweep(Cursor(directive.arguments), scope, context);
}

}  // namespace hiss::netlist
