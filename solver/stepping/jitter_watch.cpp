#include "solver/stepping/jitter_watch.hpp"

#include <algorithm>
#include <cmath>

#include "mna/linearisation.hpp"

namespace hiss::solver {
namespace {

using netlist::Operation;
using numeric::lane_count;
using Registers = std::vector<double>;

bool is_comparison(const mna::Instruction& instruction) {
  return instruction.operation == Operation::less || instruction.operation == Operation::less_equal;
}

bool is_staircase(const mna::Instruction& instruction) {
  const Operation operation = instruction.operation;
  return is_comparison(instruction) || operation == Operation::sign ||
         operation == Operation::floor || operation == Operation::ceil;
}

/// What a staircase's value depends on.
double margin_of(const mna::Instruction& instruction, const Registers& registers) {
  return registers[instruction.operands[0]] -
         (is_comparison(instruction) ? registers[instruction.operands[1]] : 0);
}

Registers registers_in(const mna::Behaviour& law, const JitterWatch::Instant& instant, int lane) {
  return registers_of(law, instant.time, [&](int unknown) { return instant.x[unknown][lane]; });
}

/// Whether the law's value jumps where the register `stair` does. That of a table only bends there.
bool jumps_with(const mna::Behaviour& law, std::size_t stair, const JitterWatch::Instant& from,
                const JitterWatch::Instant& to) {
  const auto registers_at = [&](double share) {
    return registers_of(law, std::lerp(from.time, to.time, share), [&](int unknown) {
      return std::lerp(from.x[unknown][0], to.x[unknown][0], share);
    });
  };
  const Registers first = registers_at(0);
  double before = 0;
  double after = 1;
  while (after - before > 1e-7) {
    const double middle = (before + after) / 2;
    (registers_at(middle)[stair] == first[stair] ? before : after) = middle;
  }
  const int value = law.program.results.front();
  const double left = registers_at(before)[value];
  const double right = registers_at(after)[value];
  const double travel = std::abs(left - first[value]) + std::abs(registers_at(1)[value] - right);
  return std::abs(right - left) > 1e-2 * travel + 1e-12 * std::abs(left);
}

}  // namespace

JitterWatch::JitterWatch(const mna::LaneCircuit& circuit) : circuit_(circuit) {
  const std::vector<mna::Behaviour>& behaviours = circuit.equations().behaviours;
  for (std::size_t k = 0; k < behaviours.size(); ++k) {
    if (std::ranges::count(behaviours[k].is_nonlinear, true) > 0 &&
        std::ranges::any_of(behaviours[k].program.instructions, is_staircase))
      laws_.push_back(k);
  }
}

void JitterWatch::observe(const Instant& from, const Instant& to) {
  for (const auto& [element, control, state] : circuit_.equations().triggers) {
    if (std::abs(to.x[state][0] - from.x[state][0]) > 0.5)
      judge(element, across(from.x, control)[0], across(to.x, control), from, to);
  }
  for (const std::size_t number : laws_) observe_law(number, from, to);
}

void JitterWatch::observe_law(std::size_t number, const Instant& from, const Instant& to) {
  const mna::Behaviour& law = circuit_.equations().behaviours[number];
  const Registers before = registers_in(law, from, 0);
  const Registers after = registers_in(law, to, 0);
  std::size_t next = before.size() - law.program.instructions.size();
  for (const mna::Instruction& instruction : law.program.instructions) {
    const std::size_t own = next++;
    if (!is_staircase(instruction) || before[own] == after[own] || !jumps_with(law, own, from, to))
      continue;
    numeric::Lanes margins;
    for (int lane = 0; lane < lane_count; ++lane)
      margins[lane] = margin_of(
          instruction, registers_in(circuit_.equations(lane).behaviours[number], to, lane));
    return judge(law.element, margin_of(instruction, before), margins, from, to);
  }
}

void JitterWatch::judge(int element, double margin_before, const numeric::Lanes& margins,
                        const Instant& from, const Instant& to) {
  constexpr double rounding = 1e-10;
  double squares = 0;
  for (int lane = 1; lane < lane_count; ++lane)
    squares += std::pow(margins[lane] - margins[lane - 1], 2);
  const double sigma = std::sqrt(squares / (2 * (lane_count - 1)));
  const double move = std::abs(margins[0] - margin_before);
  if (sigma <= rounding * (std::abs(margins[0]) + move) || sigma >= move) return;

  const double step = to.time - from.time;
  const double jitter = step * sigma / move;
  if (!lost_ || jitter > lost_->jitter) lost_ = {element, to.time, jitter, step};
}

}  // namespace hiss::solver
