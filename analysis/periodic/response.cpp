#include "analysis/periodic/response.hpp"

#include <numbers>
#include <numeric>

#include "analysis/linear_noise/small_signal.hpp"

namespace hiss::analysis {
namespace {

class RestingResponse final : public Response {
 public:
  RestingResponse(const ResponseSetting& setting, const Output& output, double time)
      : problem_(setting.problem),
        output_(output),
        tail_(problem_, output.lowest_frequency),
        circuit_(*problem_.equations, time, solution_at(setting, time)) {}

  std::vector<Density> at(std::span<const double> frequencies) override {
    const mna::Structure& structure = problem_.circuit->structure;
    std::vector<Density> densities;
    for (const double frequency : frequencies) {
      if (!circuit_.solve(output_.signal, frequency))
        throw NoDensity("the circuit has a resonance without loss");
      Density& density = densities.emplace_back(Density{frequency});
      density.whole.by_process = density.of_run.by_process =
          std::vector<double>(structure.processes.size());
      const std::vector<double> gains = circuit_.process_gains();
      for (std::size_t source = 0; source < gains.size(); ++source) {
        if (gains[source] == 0) continue;
        const int process = structure.noise[structure.column_of_source[source]].process;
        const double gain = gains[source] * problem_.noise_scale * problem_.noise_scale;
        const double law = tail_.of_run(process, frequency);
        density.of_run.by_process[process] += gain * law;
        density.whole.by_process[process] += gain * (law + tail_.excess(process, frequency));
      }
      add_up(density);
      if (const mna::Drive* input = output_.input)
        density.input_gain = std::norm(input->gain * circuit_.gain_from(input->row));
      work_ += work_per_entry * structure.jacobian.entry_count();
    }
    return densities;
  }

  [[nodiscard]] double work() const override { return work_; }

 private:
  static constexpr double work_per_entry = 500;

  static std::vector<double> solution_at(const ResponseSetting& setting, double time) {
    const solver::Trajectory& path = setting.path();
    if (!path.has_solutions()) return lane_of(setting.problem.start.x, 0);
    const auto x = path.solution(std::max(path.step_at(time), path.first_node()));
    return {x.begin(), x.end()};
  }

  const Problem& problem_;
  Output output_;
  FlickerTail tail_;
  SmallSignal circuit_;
  double work_ = 0;
};

}  // namespace

FlickerTail::FlickerTail(const Problem& problem, double lowest_frequency)
    : problem_(problem),
      lowest_frequency_(lowest_frequency),
      terms_(problem.circuit->structure.processes.size()) {
  const std::vector<noise::Process>& processes = problem.circuit->structure.processes;
  for (const solver::ColouredTerm& term : solver::coloured_terms(processes, problem.band())) {
    if (std::holds_alternative<noise::Flicker>(processes[term.process]))
      terms_[term.process].push_back(term);
  }
}

double FlickerTail::of_run(int process, double frequency) const {
  if (terms_[process].empty() || frequency >= problem_.lowest_frequency)
    return noise::one_sided_density(problem_.circuit->structure.processes[process], frequency);
  double sum = 0;
  for (const solver::ColouredTerm& term : terms_[process]) {
    const double time = term.time_constant();
    sum += 4 * term.variance * time / (1 + std::pow(2 * std::numbers::pi * frequency * time, 2));
  }
  return sum;
}

double FlickerTail::excess(int process, double frequency) const {
  if (terms_[process].empty() || frequency >= problem_.lowest_frequency || problem_.options.fmin ||
      problem_.netlist().noise.fmin)
    return 0;
  return noise::one_sided_density(problem_.circuit->structure.processes[process],
                                  std::max(frequency, lowest_frequency_)) -
         of_run(process, frequency);
}

void add_up(Density& density) {
  for (Density::Parts* parts : {&density.whole, &density.of_run})
    parts->total = std::accumulate(parts->by_process.begin(), parts->by_process.end(), 0.0);
}

std::unique_ptr<Response> resting_response(const ResponseSetting& setting, const Output& output,
                                           double time) {
  return std::make_unique<RestingResponse>(setting, output, time);
}

}  // namespace hiss::analysis
