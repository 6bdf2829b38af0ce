#include "solver/start/stationary.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/linear_combination.hpp"

namespace hiss::solver {
namespace {

using numeric::lane_count;

/// The steps range from this share of a time step up to this multiple, each so much longer.
constexpr double shortest_share = 1e-7, longest_multiple = 1e14, step_ratio = 3;
/// Of each charge's variance: what may be missing, and what a step must add to be taken again.
constexpr double tolerated_shortfall = 5e-4;
constexpr double fading_share = 1e-5;
constexpr double rounding_share = 1e-8;
constexpr double useful_share = 0.05;

/// The midpoint rule: q becomes 2 C (C + h G / 2)^-1 (q + w / 2) - q, with w the step's noise.
class MidpointRule {
 public:
  MidpointRule(const Tangent& tangent, const Slopes& slopes)
      : tangent_(tangent), slopes_(slopes), solver_(tangent), solved_(tangent.size()) {}

  /// out = C (C + h G / 2)^-1 charges. False if that is singular.
  bool relax(double step, const LaneVector& charges, LaneVector& out) {
    if (!solver_.factor(slopes_, 2 / step)) return false;
    solver_.solve(charges, solved_);
    tangent_.vectors.clear(tangent_.size(), out.data());
    tangent_.add_charges(slopes_, 2 / step, solved_, out);
    return true;
  }

  /// The transpose of that.
  void relax_back(double step, const LaneVector& adjoint, LaneVector& out) {
    tangent_.vectors.clear(tangent_.size(), solved_.data());
    tangent_.add_weights(slopes_, 2 / step, adjoint, solved_);
    solver_.factor(slopes_, 2 / step);
    solver_.solve_transposed(solved_, out);
  }

 private:
  const Tangent& tangent_;
  const Slopes& slopes_;
  Tangent::Solver solver_;
  LaneVector solved_;
};

/// The charges, in summed rows, that the processes bring if each has the integral given.
void inject(const Tangent& tangent, std::span<const double> amplitudes, const LaneVector& integrals,
            LaneVector& charges) {
  tangent.vectors.clear(tangent.size(), charges.data());
  const std::vector<mna::NoiseColumn>& columns = tangent.circuit().structure.noise;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    for (const auto& [row, sign] :
         {std::pair{columns[k].row.plus, -1}, {columns[k].row.minus, 1}}) {
      if (row != 0)
        tangent.vectors.combine2(1, 1, &charges[row], sign * amplitudes[k],
                                 &integrals[columns[k].process], &charges[row]);
    }
  }
  tangent.sum_rows(charges);
}

/// What the midpoint rule keeps of a first-order process over a step.
double kept_over(double step, double time_constant) {
  return (2 * time_constant - step) / (2 * time_constant + step);
}

/// Chooses steps by what they add to the variance of each charge, for noise of no special size.
class Planner {
 public:
  Planner(const Tangent& tangent, Past& past)
      : tangent_(tangent),
        past_(past),
        rule_(tangent, past.slopes),
        left_(tangent.size()),
        relaxed_(tangent.size()),
        totals_(tangent.size()),
        added_(tangent.size()) {
    std::vector<double> amplitudes;
    tangent.amplitudes(past.slopes, past.slopes, 1, amplitudes);
    const auto count = static_cast<int>(tangent.circuit().structure.processes.size());
    inject(tangent, amplitudes, noise::parameter_normals(0, 0, count), left_);
  }

  bool plan(double time_step, std::size_t most_steps) {
    std::vector<double> steps = first_sweep(time_step);
    for (int repeats = 1;
         !steps.empty() && past_.steps.size() + 2 * repeats * steps.size() < most_steps;
         repeats += 1 + repeats / 2) {
      // What is still missing follows from how much less the second half adds than the first.
      const std::optional<Gains> first = repeat(steps, repeats);
      const std::optional<Gains> second = repeat(steps, repeats);
      if (!first || !second) return false;
      std::vector<std::size_t> open;
      for (std::size_t row = 0; row < totals_.size(); ++row) {
        const double added = second->all[row];
        const bool has_settled =
            added <= rounding_share * totals_[row] ||
            added * added < tolerated_shortfall * totals_[row] * (first->all[row] - added);
        if (!has_settled) open.push_back(row);
      }
      if (open.empty()) return true;
      // Once the quick modes are gone, only the steps near a resonance still add anything.
      std::size_t k = 0;
      std::erase_if(steps, [&](double) {
        const std::vector<double>& part = second->by_step[k++];
        return std::ranges::none_of(
            open, [&](std::size_t row) { return part[row] > useful_share * second->all[row]; });
      });
    }
    return false;
  }

 private:
  /// To the variance of each row.
  struct Gains {
    std::vector<double> all;
    std::vector<std::vector<double>> by_step;
  };

  std::optional<Gains> repeat(std::span<const double> steps, int repeats) {
    const std::vector<double> nothing(totals_.size());
    Gains gains{nothing, {steps.size(), nothing}};
    for (std::size_t k = 0; k < repeats * steps.size(); ++k) {
      if (!take(steps[k % steps.size()])) return std::nullopt;
      for (std::vector<double>* sums : {&gains.all, &gains.by_step[k % steps.size()]})
        std::ranges::transform(*sums, added_, sums->begin(), std::plus{});
    }
    return gains;
  }

  /// Ever longer steps, until they add nothing. Empty if that never happens.
  std::vector<double> first_sweep(double time_step) {
    for (double step = shortest_share * time_step; step < longest_multiple * time_step;
         step *= step_ratio) {
      const std::vector<double> last = added_;
      if (!take(step)) break;
      bool is_over = true;
      for (std::size_t row = 0; row < last.size(); ++row)
        is_over &= (added_[row] <= last[row] && added_[row] <= fading_share * totals_[row]) ||
                   added_[row] <= rounding_share * rounding_share * totals_[row];
      if (is_over && step > time_step) return past_.steps;
    }
    return {};
  }

  bool take(double step) {
    if (!rule_.relax(step, left_, relaxed_)) return false;
    past_.steps.push_back(step);
    assign(tangent_.vectors, left_, 2 * relaxed_ - left_);
    tangent_.vectors.magnitudes(tangent_.size(), relaxed_.data(), added_.data());
    for (std::size_t row = 0; row < added_.size(); ++row)
      totals_[row] += added_[row] *= step * added_[row];
    return std::ranges::all_of(totals_, [](double total) { return total < 1e100; });
  }

  const Tangent& tangent_;
  Past& past_;
  MidpointRule rule_;
  LaneVector left_, relaxed_;
  std::vector<double> totals_, added_;  ///< by row; the second of the last step
};

}  // namespace

std::optional<Past> past_of(const Tangent& tangent, const mna::Point& rest, double step,
                            std::size_t most_steps) {
  Past past;
  mna::Assembly assembly(tangent.circuit());
  mna::Point point = rest;
  tangent.load(assembly, 0, point);
  tangent.read(assembly, point, 0, past.slopes);
  if (!Planner(tangent, past).plan(step, most_steps)) return std::nullopt;
  return past;
}

LaneVector draw_stationary_charges(const Past& past, const Tangent& tangent,
                                   const noise::NoisePlan& plan, std::int64_t block) {
  const std::vector<noise::Process>& processes = tangent.circuit().structure.processes;
  const int white_count = white_process_count(processes);
  const std::vector<ColouredTerm> terms = coloured_terms(processes, plan.band());
  const int normal_count = white_count + static_cast<int>(terms.size());
  const auto normals_of = [&](std::size_t step) {
    return plan.past_normals(block, step, normal_count);
  };
  std::vector<double> amplitudes;
  tangent.amplitudes(past.slopes, past.slopes, plan.scale(), amplitudes);

  // A first-order process looks the same backwards, so its past follows from its start.
  LaneVector values = noise::NoisePath(plan, block).starting_terms();
  std::vector<LaneVector> coloured(terms.empty() ? 0 : past.steps.size());
  for (std::size_t k = 0; k < coloured.size(); ++k) {
    const LaneVector normals = normals_of(k);
    coloured[k].resize(processes.size() - white_count);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      if (terms[j].is_held) continue;
      const double kept = kept_over(past.steps[k], terms[j].time_constant());
      const double fresh = std::sqrt(terms[j].variance * (1 - kept * kept));
      for (int lane = 0; lane < lane_count; ++lane) {
        const double earlier = kept * values[j][lane] + fresh * normals[white_count + j][lane];
        coloured[k][terms[j].process - white_count][lane] +=
            past.steps[k] * (earlier + std::exchange(values[j][lane], earlier)) / 2;
      }
    }
  }

  MidpointRule rule(tangent, past.slopes);
  LaneVector charges(tangent.size()), side(tangent.size()), relaxed(tangent.size());
  for (std::size_t k = past.steps.size(); k-- > 0;) {
    LaneVector integrals = normals_of(k);
    integrals.resize(white_count);
    assign(tangent.vectors, integrals, std::sqrt(past.steps[k]) * integrals);
    if (!coloured.empty())
      integrals.insert(integrals.end(), coloured[k].begin(), coloured[k].end());
    integrals.resize(processes.size());
    inject(tangent, amplitudes, integrals, side);
    assign(tangent.vectors, side, charges + 0.5 * side);
    rule.relax(past.steps[k], side, relaxed);
    assign(tangent.vectors, charges, 2 * relaxed - charges);
  }
  return charges;
}

void add_past_variance(const Past& past, const Tangent& tangent, double noise_scale,
                       LaneVector adjoint, ColouredSums& coloured, LaneVector& variances) {
  const mna::Structure& structure = tangent.circuit().structure;
  const int white_count = white_process_count(structure.processes);
  std::vector<double> amplitudes;
  tangent.amplitudes(past.slopes, past.slopes, noise_scale, amplitudes);
  MidpointRule rule(tangent, past.slopes);
  LaneVector relaxed(tangent.size()), plain(tangent.size()), gains(variances.size());
  for (const double step : past.steps) {
    rule.relax_back(step, adjoint, relaxed);
    assign(tangent.vectors, adjoint, 2 * relaxed - adjoint);
    tangent.to_plain(relaxed, plain);
    tangent.vectors.clear(static_cast<int>(gains.size()), gains.data());
    tangent.kernels.add_gains(static_cast<int>(amplitudes.size()), structure.noise.data(),
                              amplitudes.data(), step, plain.data(), gains.data());
    tangent.kernels.add_products(white_count, 1 / step, gains.data(), gains.data(),
                                 variances.data());
    coloured.add(gains, variances, [&](const ColouredTerm& term) -> RelaxationStep {
      const double kept = kept_over(step, term.time_constant());
      const double mean = (1 + kept) / 2;
      return {term.is_held ? 0 : term.variance, kept, mean, mean, mean};
    });
  }
}

}  // namespace hiss::solver
