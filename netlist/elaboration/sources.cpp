// The arguments of independent sources. A PWL comes out as plain points in order of time.
#include <algorithm>
#include <cmath>
#include <utility>

#include "netlist/elaboration/evaluator.hpp"

namespace hiss::netlist {
namespace {

using Shape = Waveform::Shape;

/// The least and the most arguments. LTspice adds a count of cycles to PULSE and SINE.
std::pair<std::size_t, std::size_t> argument_range(Shape shape) {
  switch (shape) {
    case Shape::pulse: return {2, 8};
    case Shape::sine: return {2, 7};
    case Shape::exponential: return {2, 6};
    case Shape::sffm:
    case Shape::am: return {2, 7};
    case Shape::trnoise: return {1, 7};
    default: return {2, 5};
  }
}

/// Commas may part the arguments, but SIN(0 1,5 1k) uses blanks for that. In a list of pairs, those
/// within the pairs may differ from those between them: the `period` is then 2.
void warn_of_decimal_comma(const std::vector<Formula>& values, std::size_t period,
                           Diagnostics& diagnostics) {
  for (std::size_t first = 1; first <= period; ++first) {
    bool has_blank = false;
    Span suspect;
    for (std::size_t i = first; i < values.size(); i += period) {
      const Span before = values[i - 1].span;
      const Span pair = before.first(values[i].span.offset + values[i].span.length - before.offset);
      has_blank = has_blank ||
                  pair.written().find_first_of(period == 1 ? "," : ",\n") == std::string_view::npos;
      if (suspect.empty() && starts_with_decimal_comma(pair.text())) suspect = pair;
    }
    if (!has_blank || suspect.empty()) continue;
    return diagnostics.warning(
        suspect,
        fmt::format("'{}' is read as two values; a decimal comma must be written as a point",
                    suspect.text()));
  }
}

class PointList {
 public:
  PointList(Span keyword, Evaluator& evaluator, Context& context)
      : keyword_(keyword), evaluator_(evaluator), context_(context) {}

  /// The times of a repeated run count from the last point before it.
  void add(const ArgumentRun& run, Waveform& waveform) {
    if (run.values.empty() && run.samples.empty()) return;
    if (waveform.repeat_from)
      fail(run.values.empty() ? keyword_ : run.values.front().span,
           "nothing can follow REPEAT FOREVER");
    warn_of_decimal_comma(run.values, 2, context_.diagnostics);
    const std::vector<double> points = run.values.empty() ? run.samples : points_of(run.values);
    if (!run.forever && !run.repeats) return append(points, 0);

    const double count = run.forever ? 1 : std::round(evaluator_.number(*run.repeats));
    if (count < 0) fail(keyword_, "a PWL cannot repeat a negative number of times");
    context_.budget.spend(count * static_cast<double>(points.size()), keyword_);
    if (run.forever) {
      // A period that opens with a ramp starts from its own last value, but for the first.
      if (points.front() > 0) append(points, end_time());
      waveform.repeat_from = end_time();
    }
    for (int i = 0; i < static_cast<int>(count); ++i) append(points, end_time());
  }

  std::vector<double> finish() {
    if (points_.empty()) fail(keyword_, "a PWL needs pairs of a time and a value");
    return std::move(points_);
  }

 private:
  [[nodiscard]] double end_time() const {
    return points_.empty() ? 0 : points_[points_.size() - 2];
  }

  std::vector<double> points_of(std::span<const Formula> values) {
    if (values.size() % 2 != 0) {
      if (values.size() == 1) fail(values.back().span, "this time of the PWL has no value");
      context_.diagnostics.warning(values.back().span,
                                   "this time of the PWL has no value, and is ignored");
      values = values.first(values.size() - 1);
    }
    context_.budget.spend(static_cast<double>(values.size()) / 2, keyword_);
    std::vector<double> points;
    points.reserve(values.size());
    for (const Formula& value : values) points.push_back(evaluator_.number(value));
    add_up_relative_times(values, points);
    return points;
  }

  /// In LTspice a time with a plus sign counts from the point before. To ngspice the sign means
  /// nothing, so that reading stands wherever it gives rising times.
  static void add_up_relative_times(std::span<const Formula> values, std::vector<double>& points) {
    bool rises = true;
    for (std::size_t i = 2; i < points.size(); i += 2) rises = rises && points[i] > points[i - 2];
    for (std::size_t i = 2; i < points.size() && !rises; i += 2) {
      if (values[i].span.text().starts_with('+')) points[i] += points[i - 2];
    }
  }

  /// Like ngspice, it follows the first segment that covers a time.
  void append(const std::vector<double>& points, double start) {
    for (std::size_t i = 0; i < points.size(); i += 2) {
      const double time = start + points[i];
      const double value = points[i + 1];
      const double end = end_time();
      if (!points_.empty() && time < end) {
        context_.diagnostics.warning(keyword_,
                                     "the times of this PWL go backwards; the part that "
                                     "is covered twice keeps its first values");
        behind_ = {time, value};
        continue;
      }
      if (const auto from = std::exchange(behind_, std::nullopt)) {
        const double share = (end - from->first) / (time - from->first);
        points_.insert(points_.end(), {end, std::lerp(from->second, value, share)});
      }
      points_.insert(points_.end(), {time, value});
    }
  }

  Span keyword_;
  Evaluator& evaluator_;
  Context& context_;
  std::vector<double> points_;
  std::optional<std::pair<double, double>> behind_;  ///< the last point, if it went back in time
};

Waveform make_pwl(const SourceCard& card, std::vector<Parameter>& parameters, Evaluator& evaluator,
                  Context& context) {
  Waveform waveform{Shape::pwl};
  PointList list(card.keyword, evaluator, context);
  for (const ArgumentRun& run : card.runs) list.add(run, waveform);
  std::vector<double>& points = waveform.arguments = list.finish();

  const double time_scale = extract(parameters, "time_scale_factor").value_or(1);
  const double value_scale = extract(parameters, "value_scale_factor").value_or(1);
  if (time_scale <= 0) fail(card.keyword, "time_scale_factor must be positive");
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] *= i % 2 == 0 ? time_scale : value_scale;
  if (waveform.repeat_from) *waveform.repeat_from *= time_scale;

  waveform.delay = extract(parameters, "td").value_or(0);
  if (const auto from = extract(parameters, "r"); from && *from >= 0) waveform.repeat_from = from;
  if (waveform.repeat_from && *waveform.repeat_from >= points[points.size() - 2]) {
    fail(card.keyword, "a PWL must repeat from a time before its last");
  }
  return waveform;
}

}  // namespace

std::optional<double> extract(std::vector<Parameter>& parameters, std::string_view name) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found == parameters.end()) return std::nullopt;
  const double value = found->value;
  parameters.erase(found);
  return value;
}

IndependentSource make_independent_source(const SourceCard& card,
                                          std::vector<Parameter>& parameters, Evaluator& evaluator,
                                          Context& context) {
  if (!card.overridden.empty())
    context.diagnostics.warning(card.overridden,
                                "this is ignored: a source has one DC value and one waveform");
  IndependentSource source;
  if (card.dc) source.dc = evaluator.number(*card.dc);
  if (card.shape == Shape::none) return source;
  if (card.shape == Shape::pwl) {
    source.waveform = make_pwl(card, parameters, evaluator, context);
    return source;
  }

  const std::vector<Formula>& values = card.runs.front().values;
  if (values.empty()) return source;  // schematic editors write SINE() for no waveform
  warn_of_decimal_comma(values, 1, context.diagnostics);
  const auto [least, most] = argument_range(card.shape);
  if (values.size() < least) {
    fail(card.keyword, "{} needs at least {} values", card.keyword.written(), least);
  }
  if (values.size() > most) {
    context.diagnostics.warning(values[most].span,
                                fmt::format("{} takes at most {} values; the rest are ignored",
                                            card.keyword.written(), most));
  }
  source.waveform.shape = card.shape;
  for (const Formula& value : std::span(values).first(std::min(values.size(), most))) {
    source.waveform.arguments.push_back(evaluator.number(value));
  }
  return source;
}

}  // namespace hiss::netlist
