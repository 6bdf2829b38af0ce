// The summary of each .constrain card.
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "solver/constraint/constraints.hpp"
#include "solver/constraint/feedback.hpp"
#include "solver/reporting.hpp"

namespace hiss::solver {
namespace {

void report_plan(const ConstraintPlan& plan, const results::Findings& findings) {
  const netlist::Constraint& card = plan.card;
  const char* method = plan.is_bounded ? "bounded" : "mean";
  nlohmann::ordered_json json{{"method", method},
                              {"ill_posed", plan.intensity > 0},
                              {"intensity", plan.intensity},
                              {"gain", plan.gain}};
  findings.text += fmt::format("constraint {}: {} solution with a gain of {:.4g} /s\n", card.source,
                               method, plan.gain);
  if (card.epsilon) json["epsilon"] = *card.epsilon;
  if (plan.promise) json["promised_probability"] = *plan.promise;

  const nlohmann::ordered_json count =
      findings.json.value("measures", nlohmann::ordered_json::object())
          .value(constraint::broken_measure(card), nlohmann::ordered_json{});
  if (card.epsilon && count.contains("trials")) {
    const auto broken = count["successes"].get<std::int64_t>();
    const auto paths = count["trials"].get<std::int64_t>();
    json.update({{"broken_paths", broken}, {"paths", paths}});
    findings.text += fmt::format("  the bound of {:g} was broken on {} of {} paths", *card.epsilon,
                                 broken, paths);
    if (plan.promise && !plan.is_bounded)
      findings.text += fmt::format("; the probability is at most {:.3g}", *plan.promise);
    findings.text += '\n';
    if (plan.promise && count["probability_interval"][0].get<double>() > *plan.promise) {
      findings.warnings.push_back(fmt::format(
          "the bound of {} was broken more often than its gain allows for: the paths meet stronger "
          "noise than the nominal solution does, or the steps are too long",
          card.source));
    }
  }
  findings.json["constraints"][card.source] = std::move(json);
}

}  // namespace

void report_constraints(std::span<const ConstraintPlan> plans, Outcome& outcome,
                        netlist::Diagnostics& diagnostics) {
  add_findings(outcome, diagnostics, [&](const results::Findings& findings) {
    for (const ConstraintPlan& plan : plans) report_plan(plan, findings);
  });
}

}  // namespace hiss::solver
