#include "analysis/constraint/survey.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/core.h>

#include "analysis/setup/problem.hpp"

namespace hiss::analysis::constraint {
namespace {

/// The circuit at one time.
struct Instant {
  [[nodiscard]] double value_of(const Expression& expression) const {
    return netlist::evaluate(expression, [&](const netlist::ExpressionNode& leaf) {
      if (leaf.operation == netlist::Operation::time) return time;
      const auto [plus, minus] = equations.locate(leaf.signal);
      return x[plus] - x[minus];
    });
  }

  /// The nearest states at which g is greater by `change`, to first order.
  [[nodiscard]] Instant moved(const Motion& motion, double change) const {
    std::vector<double> gradient(x.size(), 0.0);
    for (const auto& [signal, slope] : motion.states) {
      const auto [plus, minus] = equations.locate(signal);
      gradient[plus] += value_of(slope);
      gradient[minus] -= value_of(slope);
    }
    gradient.front() = 0;
    const double norm = std::inner_product(gradient.begin(), gradient.end(), gradient.begin(), 0.0);
    Instant other = *this;
    for (std::size_t k = 0; k < x.size() && norm > 0; ++k)
      other.x[k] += change * gradient[k] / norm;
    return other;
  }

  const mna::Equations& equations;
  double time = 0;
  std::vector<double> x;
};

/// The closed circuit's noise sources start with those of the open one, so the numbers hold.
void add_intensity(const Instant& instant, const Motion& motion, const Feedback& feedback,
                   Survey& found) {
  const mna::Linearisation tangent = mna::linearise(instant.equations, instant.time, instant.x);
  for (const mna::Coupling& term : tangent.couplings) {
    if (term.kind != mna::Coupling::Kind::charge || term.value == 0 ||
        std::ranges::count(motion.devices, term.element) == 0)
      continue;
    throw NotExplicit(fmt::format("{} stores a charge of its own, and only constant capacitors may",
                                  instant.equations.element(term.element).name));
  }
  std::map<int, double> responses;  // to each process
  for (const auto& [source, loading] : motion.loadings) {
    responses[source - instant.equations.noise[source].lead] +=
        instant.value_of(loading) * tangent.amplitudes[source];
  }
  for (const std::size_t k : feedback.cancelled) responses.erase(motion.processes[k].source);
  double sum = 0;
  for (const auto& [source, response] : responses) {
    sum += response * response;
    if (response != 0) found.moving_sources.insert(source);
  }
  found.intensity = std::max(found.intensity, sum);
}

}  // namespace

std::vector<Survey> survey(const Problem& problem, std::span<const Motion> motions,
                           std::span<const Feedback> feedbacks, const Host& host,
                           netlist::Diagnostics& diagnostics) {
  const std::vector<netlist::Constraint>& cards = problem.netlist().constraints;
  const auto fail = [&](const Failure& failure) {
    give_up(diagnostics,
            fmt::format("no control meets the constraints even without noise, as happens where one "
                        "has no effect on the rate of its expression: {}",
                        failure.reason));
  };
  if (problem.start_failure) fail(*problem.start_failure);

  std::vector<Survey> surveys(cards.size());
  BlockSetup setup{.circuit = problem.circuit, .is_recorded = false};
  setup.observer = [&](const Stepper& stepper, const Engine&) {
    const Instant now{*problem.equations, stepper.time(), lane_of(stepper.history().point.x, 0)};
    for (std::size_t k = 0; k < cards.size(); ++k) {
      if (now.time == 0) surveys[k].start = now.value_of(cards[k].expression);
      const double epsilon = cards[k].epsilon.value_or(0);
      for (const double change : {0.0, -epsilon, epsilon}) {
        try {
          add_intensity(now.moved(motions[k], change), motions[k], feedbacks[k], surveys[k]);
        } catch (const NotExplicit& reason) {
          throw CardFault(reason, k);
        }
      }
    }
  };
  const BlockRecord record = run_pilot(problem, setup, host.interrupt).record;
  if (!record.failures.empty()) fail(record.failures.front());
  return surveys;
}

}  // namespace hiss::analysis::constraint
