// hiss check
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "analysis/constraint/constraints.hpp"
#include "analysis/running/reporting.hpp"
#include "analysis/setup/advice.hpp"
#include "cli/printing.hpp"
#include "mna/noise_selection.hpp"
#include "netlist/text.hpp"

namespace hiss::cli {
namespace {

using Names = std::vector<std::string>;

struct Report {
  std::map<std::string, std::int64_t> noise_sources;
  Names floating, direct, differentiated, driven;
  std::vector<Names> capacitor_loops, inductor_cutsets, source_cutsets;
  std::string advice;
};

Report report_on(const analysis::Problem& problem) {
  const mna::Equations& equations = *problem.equations;
  const mna::Diagnosis& diagnosis = *problem.diagnosis;
  Report report{mna::active_sources(equations)};

  const mna::Topology topology = mna::topology_of(equations);
  for (const std::vector<int>& group : topology.floating_nodes) {
    for (const int node : group) report.floating.push_back(equations.unknowns[node].name);
  }
  const auto named = [&](const std::vector<mna::ElementGroup>& groups) {
    std::vector<Names> names;
    names.reserve(groups.size());
    for (const mna::ElementGroup& group : groups) names.push_back(mna::names_of(group, equations));
    return names;
  };
  report.capacitor_loops = named(topology.capacitor_loops);
  report.inductor_cutsets = named(topology.inductor_cutsets);
  report.source_cutsets = named(topology.source_cutsets);

  for (int unknown = 1; unknown < equations.size(); ++unknown) {
    const int degree = diagnosis.degree({unknown, 0});
    const std::string& name = equations.unknowns[unknown].name;
    if (degree > 0 && report.differentiated.empty())
      report.advice = analysis::explain_differentiated(problem, name, {unknown, 0});
    if (degree >= 0) (degree == 0 ? report.direct : report.differentiated).push_back(name);
  }
  mna::ElementGroup driven;
  for (const mna::NonlinearControl& one : diagnosis.rough_controls()) driven.push_back(one.element);
  report.driven = mna::names_of(driven, equations);

  if (!driven.empty())
    report.advice += (report.advice.empty() ? "" : "\n") +
                     analysis::explain_nonlinear(problem, diagnosis.rough_controls());
  if (report.advice.empty()) {
    report.advice =
        report.direct.empty()
            ? "no noise enters a constraint"
            : "the states are well defined; only the sigma of the direct signals grows with fmax";
  }
  return report;
}

std::string text_of(const analysis::Problem& problem, const Report& report) {
  const std::optional<int> index = problem.diagnosis->index();
  std::string text = problem.netlist().title + "\n";
  const auto line = [&](std::string_view label, const std::string& content) {
    if (!content.empty()) text += fmt::format("  {:<16}{}\n", label, content);
  };
  const auto groups = [&](std::string_view label, const std::vector<Names>& all) {
    constexpr std::size_t most = 8;
    for (std::size_t k = 0; k < std::min(all.size(), most); ++k)
      line(k == 0 ? label : "", netlist::listed(all[k]));
    if (all.size() > most) line("", "and more; --json gives up to 100");
  };
  line("size", fmt::format("{} elements, {} nodes, {} unknowns", problem.netlist().elements.size(),
                           problem.netlist().node_names.size() - 1, problem.equations->size() - 1));
  line("noise sources", summary::sources_text(analysis::noise_sources_of(*problem.equations)));
  line("floating at DC", netlist::listed(report.floating));
  line("index", index ? std::to_string(*index) : "none: the equations are singular");
  groups("C-V loop", report.capacitor_loops);
  groups("L-I cutset", report.inductor_cutsets);
  groups("I cutset", report.source_cutsets);
  if (!index) return text;
  line("noise", std::string(name_of(problem.diagnosis->noise_class())));
  line("direct", netlist::listed(report.direct));
  line("differentiated", netlist::listed(report.differentiated));
  return text + "\n" + report.advice + "\n";
}

nlohmann::ordered_json json_of(const analysis::Problem& problem, const Report& report) {
  using Json = nlohmann::ordered_json;
  const std::optional<int> index = problem.diagnosis->index();
  return {{"title", problem.netlist().title},
          {"elements", problem.netlist().elements.size()},
          {"nodes", problem.netlist().node_names.size() - 1},
          {"unknowns", problem.equations->size() - 1},
          {"noise_sources", report.noise_sources},
          {"floating_nodes", report.floating},
          {"capacitor_loops", report.capacitor_loops},
          {"inductor_cutsets", report.inductor_cutsets},
          {"source_cutsets", report.source_cutsets},
          {"index", index ? Json(*index) : Json()},
          {"noise", index ? Json(name_of(problem.diagnosis->noise_class())) : Json()},
          {"direct_signals", report.direct},
          {"differentiated_signals", report.differentiated},
          {"nonlinear_devices", report.driven},
          {"advice", report.advice}};
}

}  // namespace

int check(const Context& context) {
  netlist::Diagnostics& diagnostics = context.console.diagnostics();
  analysis::Problem problem =
      analysis::prepare(context.deck, context.request.options, diagnostics, false);
  analysis::impose_constraints(problem, context.host, diagnostics);
  if (problem.start_failure) {
    diagnostics.warning({}, problem.start_failure->reason +
                                "; the diagnosis is of the circuit with all voltages at 0");
  }
  const Report report = report_on(problem);
  context.console.flush();
  context.request.json ? print_json(context, json_of(problem, report))
                       : print_text(text_of(problem, report));
  return done;
}

}  // namespace hiss::cli
