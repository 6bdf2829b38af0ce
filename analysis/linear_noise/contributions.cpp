#include "analysis/linear_noise/contributions.hpp"

#include <algorithm>

namespace hiss::analysis {
namespace {

using numeric::lane_count;
using numeric::SparsePattern;

/// A matrix's transpose, refilled from the matrix's values.
class Transposed {
 public:
  explicit Transposed(const SparsePattern& original) : values_(original.entry_count()) {
    std::vector<SparsePattern::Entry> entries;
    original.for_each([&](int row, int column, int) { entries.emplace_back(column, row); });
    pattern = SparsePattern(original.size(), entries);
    for (const auto& [row, column] : entries) slots_.push_back(pattern.slot(row, column));
  }

  numeric::Values of(std::span<const double> values) {
    for (std::size_t k = 0; k < slots_.size(); ++k) values_[slots_[k]] = values[k];
    return {values_.data()};
  }

  SparsePattern pattern;

 private:
  std::vector<int> slots_;
  std::vector<double> values_;
};

/// The adjoint run for up to sixteen probes, one in each lane. It carries the signal's derivatives
/// by y and p of the step at hand.
class Adjoint {
 public:
  Adjoint(const Problem& problem, std::span<const ColouredTerm> terms,
          std::span<const Probe> probes, std::span<const DirectGains> gains)
      : problem_(problem),
        circuit_(*problem.circuit),
        terms_(terms),
        probes_(probes),
        gains_(gains),
        size_(circuit_.size()),
        jacobian_(circuit_.structure.jacobian),
        linear_(circuit_.capacitance.shape.pattern),
        nonlinear_(circuit_.structure.nonlinear_capacitance),
        linear_values_(linear_.of(circuit_.capacitance.values.flat())),
        lu_(jacobian_.pattern),
        by_y_(size_),
        by_p_(size_),
        by_b_(size_),
        side_(size_),
        variances_(circuit_.structure.noise.size()),
        later_white_(circuit_.structure.white_count),
        later_terms_(terms.size()) {}

  void run(const std::deque<TangentStep>& steps, std::span<Contributions> results) {
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
      const bool is_last = step == steps.rbegin();
      go_back(*step, is_last);
      gather_white(*step, is_last ? *step : *std::prev(step), is_last);
      gather_coloured(*step, is_last ? step->middle() : std::prev(step)->middle(), is_last);
      vectors_.combine2(size_, 1 + step->memory, by_b_.data(), 1, by_p_.data(), by_y_.data());
      vectors_.combine2(size_, -step->memory, by_b_.data(), 0, by_b_.data(), by_p_.data());
    }
    for (std::size_t lane = 0; lane < results.size(); ++lane) {
      results[lane].variances = lane_of(variances_, static_cast<int>(lane));
      double white = 0;
      for (int k = 0; k < circuit_.structure.white_count; ++k) white += results[lane].variances[k];
      if (white <= 0) continue;
      results[lane].roughness = changes_[static_cast<int>(lane)] / (4 * white);
      results[lane].suddenness = falls_[static_cast<int>(lane)] / white;
    }
  }

 private:
  void go_back(const TangentStep& step, bool is_last) {
    vectors_.clear(size_, side_.data());
    for (int lane = 0; is_last && lane < std::ssize(probes_); ++lane) {
      for (std::size_t i = 0; i < gains_[lane].charge.size(); ++i)
        by_y_[i][lane] = gains_[lane].charge[i];
      if (probes_[lane].is_direct) continue;
      side_[probes_[lane].unknowns.plus][lane] += step.rate;
      side_[probes_[lane].unknowns.minus][lane] -= step.rate;
      side_[0][lane] = 0;
    }
    vectors_.multiply_add(linear_.pattern, linear_values_, step.rate, by_y_.data(), side_.data());
    vectors_.multiply_add(nonlinear_.pattern, nonlinear_.of(step.nonlinear_capacitance), step.rate,
                          by_y_.data(), side_.data());
    lu_.factor(jacobian_.of(step.jacobian));
    lu_.solve(side_.data(), by_b_.data());
  }

  [[nodiscard]] double direct_gain(int lane, mna::Pair row) const {
    const std::vector<double>& gain = gains_[lane].current;
    return gain.empty() ? 0 : gain[row.plus] - gain[row.minus];
  }

  void gather_white(const TangentStep& step, const TangentStep& next, bool is_last) {
    for (int k = 0; k < circuit_.structure.white_count; ++k) {
      const auto [plus, minus] = circuit_.structure.noise[k].row;
      const double density = step.amplitudes[k] * step.amplitudes[k];
      const double fall = std::max(density - next.amplitudes[k] * next.amplitudes[k], 0.0);
      for (int lane = 0; lane < std::ssize(probes_); ++lane) {
        const double gain =
            by_b_[plus][lane] - by_b_[minus][lane] + by_p_[plus][lane] - by_p_[minus][lane];
        const double change = gain - std::exchange(later_white_[k][lane], gain);
        variances_[k][lane] += density * step.length * gain * gain;
        changes_[lane] += density * step.length * change * change;
        falls_[lane] += fall * step.length * gain * gain;
        if (!is_last) continue;
        const double direct = direct_gain(lane, {plus, minus});
        variances_[k][lane] += density * direct * (direct + 2 * gain * step.length) /
                               std::max(step.length, problem_.timing.spacing);
      }
    }
  }

  void gather_coloured(const TangentStep& step, double next_middle, bool is_last) {
    for (std::size_t j = 0; j < terms_.size(); ++j) {
      const ColouredTerm& term = terms_[j];
      if (step.middle() < term.delay) continue;
      const auto [plus, minus] = circuit_.structure.noise[term.column].row;
      const double kept = term.correlation(step.middle(), next_middle);
      for (int lane = 0; lane < std::ssize(probes_); ++lane) {
        const double through = (by_b_[plus][lane] - by_b_[minus][lane]) / step.rate;
        const double gain = step.amplitudes[term.column] *
                            (through + (is_last ? direct_gain(lane, {plus, minus}) : 0));
        const double later = kept * later_terms_[j][lane];
        variances_[term.column][lane] += term.variance * gain * (gain + 2 * later);
        later_terms_[j][lane] = gain + later;
      }
    }
  }

  const Problem& problem_;
  const mna::LaneCircuit& circuit_;
  std::span<const ColouredTerm> terms_;
  std::span<const Probe> probes_;
  std::span<const DirectGains> gains_;
  int size_;
  numeric::VectorKernels vectors_ = numeric::kernels<numeric::VectorKernels>();
  Transposed jacobian_, linear_, nonlinear_;
  numeric::Values linear_values_;
  LaneLu lu_;
  LaneVector by_y_, by_p_, by_b_, side_;
  LaneVector variances_, later_white_, later_terms_;
  Lanes changes_{}, falls_{};
};

}  // namespace

std::vector<Contributions> trace_back(const Problem& problem, const std::deque<TangentStep>& steps,
                                      std::span<const ColouredTerm> terms,
                                      std::span<const DirectGains> gains) {
  std::vector<Contributions> results(problem.probes.size());
  for (std::size_t first = 0; first < results.size(); first += lane_count) {
    const std::size_t count = std::min<std::size_t>(lane_count, results.size() - first);
    Adjoint(problem, terms, std::span(problem.probes).subspan(first, count),
            gains.subspan(first, count))
        .run(steps, std::span(results).subspan(first, count));
  }
  return results;
}

}  // namespace hiss::analysis
