// The finding of each .constrain card.
#include <algorithm>

#include <fmt/core.h>

#include "analysis/constraint/constraints.hpp"
#include "analysis/constraint/feedback.hpp"
#include "analysis/running/reporting.hpp"

namespace hiss::analysis {
namespace {

void report_plan(const ConstraintPlan& plan, const results::Report& report) {
  const netlist::Constraint& card = plan.card;
  results::ConstraintFinding finding{card.source, plan.is_bounded, plan.intensity,
                                     plan.gain,   card.epsilon,    plan.promise};
  finding.controls = plan.controls();
  finding.needed_controls = plan.needed_controls();
  // Definition 3.3: m = p (1 + d)^(index - 1), after one use of the lemma.
  if (plan.left_noise.empty()) finding.index = 2;
  const std::vector<results::MeasureFinding>& measures = report.findings.measures;
  const auto broken =
      std::ranges::find(measures, constraint::broken_measure(card), &results::MeasureFinding::name);
  if (broken != measures.end() && broken->probability && broken->sample) {
    finding.paths = broken->sample->paths;
    finding.broken_paths = broken->sample->successes;
    if (plan.promise &&
        results::binomial_interval(finding.broken_paths, finding.paths).low > *plan.promise) {
      report.warnings.push_back(fmt::format(
          "the bound of {} was broken more often than its gain allows for: the paths meet stronger "
          "noise than the nominal solution does, or the steps are too long",
          card.source));
    }
  }
  report.findings.constraints.push_back(std::move(finding));
}

}  // namespace

void report_constraints(std::span<const ConstraintPlan> plans, Outcome& outcome,
                        netlist::Diagnostics& diagnostics) {
  add_findings(outcome, diagnostics, [&](const results::Report& report) {
    for (const ConstraintPlan& plan : plans) report_plan(plan, report);
  });
}

}  // namespace hiss::analysis
