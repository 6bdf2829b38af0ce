#include "analysis/setup/probes.hpp"

#include <set>

#include "results/analyses/measure_evaluation.hpp"

namespace hiss::analysis {
namespace {

using netlist::Diagnostics;
using netlist::Netlist;
using netlist::Signal;

void add_probe(std::vector<Probe>& probes, const Signal& signal, const Netlist& netlist,
               std::set<std::string>& names) {
  std::string name = netlist::name_of(signal, netlist);
  if (names.insert(name).second) probes.push_back({std::move(name), signal});
}

}  // namespace

void choose_probes(Problem& problem, const Netlist& netlist, Diagnostics& diagnostics) {
  const Options& options = problem.options;
  std::set<std::string> names;
  const auto add_named = [&](std::vector<Probe>& probes, const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      if (const auto signal = netlist::parse_signal(text, netlist, diagnostics))
        add_probe(probes, *signal, netlist, names);
    }
  };
  const auto add_all = [&](std::vector<Probe>& probes, const std::vector<Signal>& signals) {
    for (const Signal& signal : signals) add_probe(probes, signal, netlist, names);
  };

  add_named(problem.probes, options.probes);
  if (options.probes.empty()) add_all(problem.probes, netlist.outputs);
  problem.has_default_probes = problem.probes.empty();
  if (problem.has_default_probes) {
    for (const netlist::NodeId node : netlist.top_level_nodes)
      add_probe(problem.probes, {node}, netlist, names);
  }

  names.clear();
  add_named(problem.analysed, options.jitter);
  add_named(problem.analysed, options.spectra);
  add_all(problem.analysed, results::measured_signals(netlist.measures));
}

}  // namespace hiss::analysis
