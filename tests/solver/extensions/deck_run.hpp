// Runs a deck, and reads its outcome by name.
#pragma once

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "solver/simulate.hpp"

namespace hiss::solver {

using testing::HasSubstr;
using testing::Not;

struct DeckRun {
  [[nodiscard]] const results::SignalResult& operator[](const std::string& name) const {
    const auto& signals = outcome.result.signals;
    const auto found = std::ranges::find(signals, name, &results::SignalResult::name);
    if (found == signals.end()) throw std::out_of_range("no " + name + " after: " + messages);
    return *found;
  }
  [[nodiscard]] const results::Table& table(const std::string& kind,
                                            const std::string& subject) const {
    for (const results::Table& one : outcome.result.tables) {
      if (one.kind == kind && one.subject == subject) return one;
    }
    throw std::out_of_range("no table " + kind + " after: " + messages);
  }
  [[nodiscard]] const results::Series& time() const { return outcome.result.time; }
  /// A number in the findings, by its JSON pointer.
  [[nodiscard]] double number(const std::string& pointer) const {
    return outcome.findings->at(nlohmann::ordered_json::json_pointer(pointer)).get<double>();
  }

  Outcome outcome;
  std::string messages;
};

template <class Read>
DeckRun run_read_deck(Read read, const Options& options, const Host& host) {
  netlist::Diagnostics diagnostics;
  DeckRun run{simulate(read(diagnostics), options, host, diagnostics)};
  for (const netlist::Message& message : diagnostics.messages())
    run.messages += netlist::to_string(message) + "\n";
  return run;
}

/// The text needs no title. Its first line is line 2 of deck.cir.
inline DeckRun run_text(const std::string& text, const Options& options = {},
                        const Host& host = {}) {
  return run_read_deck(
      [&](auto& diagnostics) { return netlist::parse_deck("-\n" + text, "deck.cir", diagnostics); },
      options, host);
}

inline DeckRun run_example(const std::string& name, const Options& options = {}) {
  const std::string file = HISS_SOURCE_DIR "/examples/" + name + ".cir";
  return run_read_deck([&](auto& diagnostics) { return netlist::read_deck(file, diagnostics); },
                       options, {});
}

inline Options chaos_options(Variation variation, int degree) {
  return {.variation = variation, .degree = degree, .quantile_levels = {}};
}

inline double largest_magnitude(const results::Series& series) {
  const auto [least, greatest] = std::ranges::minmax(series);
  return std::max(greatest, -least);
}

}  // namespace hiss::solver
