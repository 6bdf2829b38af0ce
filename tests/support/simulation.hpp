// Runs a deck given as text, and reads its result.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include <nlohmann/json.hpp>

#include "analysis/simulate.hpp"
#include "api/summary/summary.hpp"

namespace hiss::test {

inline constexpr double room_kt = 1.380649e-23 * 300.15;  // J

struct Simulated : analysis::Outcome {
  std::string messages;

  [[nodiscard]] const results::SignalResult& signal(const std::string& name) const {
    const auto found = std::ranges::find(result.signals, name, &results::SignalResult::name);
    if (found == result.signals.end())
      throw std::out_of_range("no " + name + " after: " + messages);
    return *found;
  }

  [[nodiscard]] const results::Table& table(const std::string& kind,
                                            const std::string& subject) const {
    for (const results::Table& one : result.tables) {
      if (one.kind == kind && one.subject == subject) return one;
    }
    throw std::out_of_range("no " + kind + " of " + subject + " after: " + messages);
  }

  [[nodiscard]] const results::RunFacts& facts() const { return findings().run; }
  [[nodiscard]] nlohmann::ordered_json json() const { return summary::json_of(result); }

  /// A number in the findings, by its JSON pointer.
  [[nodiscard]] double number(const std::string& pointer) const {
    return json().at(nlohmann::ordered_json::json_pointer(pointer));
  }

  /// Linearly between rows.
  [[nodiscard]] double at(const results::Series& series, double time) const {
    const std::size_t row =
        std::clamp<std::size_t>(std::ranges::lower_bound(result.time, time) - result.time.begin(),
                                1, result.time.size() - 1);
    return std::lerp(series.at(row - 1), series.at(row),
                     (time - result.time[row - 1]) / (result.time[row] - result.time[row - 1]));
  }

  /// The mean of a signal's variance over the rows from `from` on.
  [[nodiscard]] double variance_from(const std::string& name, double from) const {
    const results::Series& sigma = signal(name).sigma;
    const std::size_t first = std::ranges::lower_bound(result.time, from) - result.time.begin();
    double sum = 0;
    for (std::size_t row = first; row < result.time.size(); ++row)
      sum += sigma.at(row) * sigma.at(row);
    return sum / static_cast<double>(result.time.size() - first);
  }
};

inline Simulated attempt_deck(const std::shared_ptr<const netlist::Deck>& deck,
                              const analysis::Options& options, const analysis::Host& host,
                              netlist::Diagnostics& diagnostics) {
  Simulated run{analysis::simulate(deck, options, host, diagnostics), {}};
  for (const netlist::Message& message : diagnostics.messages())
    run.messages += to_string(message) + '\n';
  return run;
}

/// For a run that may fail or be refused. The text has no title line.
inline Simulated attempt_text(const std::string& text, const analysis::Options& options = {},
                              const analysis::Host& host = {}) {
  netlist::Diagnostics diagnostics;
  return attempt_deck(netlist::parse_deck("*\n" + text, "test.cir", diagnostics), options, host,
                      diagnostics);
}

inline Simulated attempt_example(const std::string& name, const analysis::Options& options = {}) {
  netlist::Diagnostics diagnostics;
  return attempt_deck(netlist::read_deck(HISS_SOURCE_DIR "/examples/" + name, diagnostics), options,
                      {}, diagnostics);
}

/// Throws the messages unless the run is done.
inline Simulated succeeded(Simulated run) {
  if (run.status != analysis::Status::done)
    throw std::runtime_error("the run failed: " + run.messages);
  return run;
}

inline Simulated simulate_text(const std::string& text, const analysis::Options& options = {},
                               const analysis::Host& host = {}) {
  return succeeded(attempt_text(text, options, host));
}

inline Simulated simulate_example(const std::string& name, const analysis::Options& options = {}) {
  return succeeded(attempt_example(name, options));
}

/// Four standard errors of a normal sample's variance, as a share of it.
inline double variance_tolerance(double independent_samples) {
  return 4 * std::sqrt(2 / independent_samples);
}

}  // namespace hiss::test
