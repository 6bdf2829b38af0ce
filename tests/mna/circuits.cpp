#include "tests/mna/circuits.hpp"

#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "analysis/linear_noise/small_signal.hpp"
#include "analysis/simulate.hpp"
#include "mna/linearisation.hpp"

namespace hiss::mna::testing {
namespace {

analysis::DeckPointer deck_of(const std::string& cards, netlist::Diagnostics& diagnostics) {
  return netlist::parse_deck("test\n" + cards + "\n", "test.cir", diagnostics);
}

std::string lines_of(const netlist::Diagnostics& diagnostics) {
  std::string lines;
  for (const netlist::Message& message : diagnostics.messages()) {
    lines += netlist::to_string({message.severity, message.text});
    if (!lines.ends_with('\n')) lines += '\n';
  }
  return lines;
}

analysis::Problem problem_of(const std::string& cards) {
  netlist::Diagnostics diagnostics;
  try {
    return analysis::prepare(deck_of(cards, diagnostics), {}, diagnostics, false);
  } catch (const analysis::Stopped&) {
    throw std::runtime_error(lines_of(diagnostics));
  }
}

using Complex = std::complex<double>;

/// Gauss-Jordan elimination with row pivoting. The last column is the right side; row and column
/// 0, which are ground's, are left out.
std::vector<Complex> solution_of(std::vector<std::vector<Complex>> rows) {
  const std::size_t size = rows.size();
  for (std::size_t k = 1; k < size; ++k) {
    const auto weight = [k](const auto& row) { return std::abs(row[k]); };
    std::swap(rows[k], *std::ranges::max_element(std::span(rows).subspan(k), {}, weight));
    for (std::size_t i = 1; i < size; ++i) {
      const Complex factor = i == k ? 0 : rows[i][k] / rows[k][k];
      for (std::size_t j = k; j <= size; ++j) rows[i][j] -= factor * rows[k][j];
    }
  }
  std::vector<Complex> solution(size);
  for (std::size_t k = 1; k < size; ++k) solution[k] = rows[k][size] / rows[k][k];
  return solution;
}

}  // namespace

Biased::Biased(const std::string& cards) : problem(problem_of(cards)) {
  if (problem.start_failure) throw std::runtime_error(problem.start_failure->reason + "\n" + cards);
  for (const numeric::Lanes& lanes : problem.start.x) x.push_back(lanes[0]);
}

int Biased::unknown(const std::string& name) const {
  const std::vector<Unknown>& unknowns = equations().unknowns;
  const auto found = std::ranges::find(unknowns, name, &Unknown::name);
  if (found == unknowns.end()) throw std::out_of_range("no unknown " + name);
  return static_cast<int>(found - unknowns.begin());
}

std::vector<Complex> Biased::response(const std::vector<double>& sources, double frequency) const {
  const Complex s(0, 2 * std::numbers::pi * frequency);
  const int size = equations().size();
  std::vector rows(size, std::vector<Complex>(size + 1));
  const auto add = [&](Pair row, int column, Complex value) {
    rows[row.plus][column] += value;
    rows[row.minus][column] -= value;
  };
  for (const Coupling& term : linearise(equations(), 0, x).couplings) {
    const Complex factor = term.kind == Coupling::Kind::charge ? s : std::exp(-s * term.delay);
    add(term.row, term.column.plus, factor * term.value);
    add(term.row, term.column.minus, -factor * term.value);
  }
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const Drive& drive = equations().drives.at(k);
    add(drive.row, size, -drive.gain * sources[k]);
  }
  return solution_of(std::move(rows));
}

double Biased::noise_density(const std::string& name, double frequency) const {
  return analysis::small_signal_density(equations(), x, {unknown(name), 0}, {&frequency, 1})
      .front();
}

analysis::Outcome simulated(const std::string& cards, analysis::Options options) {
  netlist::Diagnostics diagnostics;
  options.threads = 1;
  analysis::Outcome outcome =
      analysis::simulate(deck_of(cards, diagnostics), options, {}, diagnostics);
  if (outcome.status != analysis::Status::done) throw std::runtime_error(lines_of(diagnostics));
  return outcome;
}

std::string messages_of(const std::string& cards) {
  netlist::Diagnostics diagnostics;
  const auto flat = std::make_shared<const netlist::Netlist>(
      netlist::elaborate(deck_of(cards, diagnostics), {}, diagnostics));
  build_equations(flat, {.time_scale = {1e-9, 1e-6}}, diagnostics);
  return lines_of(diagnostics);
}

const results::SignalResult& signal_of(const results::Result& result, const std::string& name) {
  const auto found = std::ranges::find(result.signals, name, &results::SignalResult::name);
  if (found == result.signals.end()) throw std::out_of_range("no signal " + name);
  return *found;
}

double value_at(const results::Result& result, const std::string& name, double time) {
  const results::Series& times = result.time;
  const results::Series& values = signal_of(result, name).nominal;
  const auto right = std::lower_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  return std::lerp(values[right - 1], values[right],
                   (time - times[right - 1]) / (times[right] - times[right - 1]));
}

}  // namespace hiss::mna::testing
