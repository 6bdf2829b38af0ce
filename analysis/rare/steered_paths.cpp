#include "analysis/rare/steered_paths.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "analysis/running/threads.hpp"
#include "numeric/normal_law.hpp"

namespace hiss::analysis {
namespace {

/// How far along its way a path is steered, and the chance of that. Those that stop short bound the
/// weights, where the ways are not all that matters.
constexpr std::array<double, 5> steered_parts{1, 0.8, 0.6, 0.3, 0};
constexpr std::array<double, 5> part_chances{0.8, 0.08, 0.05, 0.04, 0.03};
/// A way's chance goes as this power of its probability, which is only roughly known.
constexpr double flattening = 0.7;

constexpr double least_effective_hits = 30;
/// Of the probability: one path may hold the first share, and those without a value the second.
constexpr double largest_single_share = 0.1, largest_unknown_share = 0.02;

/// The place at which the running sum of the chances passes a uniform number.
std::size_t pick(std::span<const double> chances, double normal) {
  double left = numeric::normal_below(normal);
  std::size_t place = 0;
  while (place + 1 < chances.size() && (left -= chances[place]) > 0) ++place;
  return place;
}

class SteeredPaths {
 public:
  SteeredPaths(const Problem& problem, const Course& course, const Decision& decision,
               std::span<const Way> ways)
      : problem_(problem),
        decision_(decision),
        ways_(ways),
        plan_(problem.noise_plan()),
        onset_(noise_onset(problem, course)),
        unit_(numeric::normal_below(-ways.front().distance)),
        by_way_(ways.size()) {
    for (const Way& way : ways) {
      weights_.push_back(&way.direction.weights);
      chances_.push_back(std::pow(numeric::normal_below(-way.distance) / unit_, flattening));
    }
    const double sum = std::accumulate(chances_.begin(), chances_.end(), 0.0);
    for (double& chance : chances_) chance /= sum;
  }

  struct Path {
    double outcome = 0;
    double weight = 0;    ///< in units of the nearest way's probability
    std::size_t way = 0;  ///< that it has most likely come by
  };

  /// Runs on any thread.
  [[nodiscard]] std::vector<Path> run(std::int64_t block) const {
    const LaneVector draws = noise::parameter_normals(problem_.seed, block, 2);
    noise::Steering steering;
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      const Way& way = ways_[pick(chances_, draws[0][lane])];
      steering.shifts.at(lane) = {
          &way.direction.shift,
          way.distance * steered_parts.at(pick(part_chances, draws[1][lane]))};
    }
    const Lanes outcomes = decision_.tipped(
        {.circuit = problem_.circuit, .noise = &plan_, .block = block, .steering = &steering});
    const LaneVector along = noise::NoisePath(plan_, block, &steering).weigh(weights_, onset_);
    std::vector<Path> paths;
    for (int lane = 0; lane < numeric::lane_count; ++lane) {
      Path& path = paths.emplace_back(Path{outcomes[lane]});
      double density = 0;
      double largest = 0;
      for (std::size_t k = 0; k < ways_.size(); ++k) {
        double own = 0;
        for (std::size_t j = 0; j < steered_parts.size(); ++j) {
          const double shift = steered_parts.at(j) * ways_[k].distance;
          own += chances_[k] * part_chances.at(j) *
                 std::exp(shift * (along[k][lane] - shift / 2) + std::log(unit_));
        }
        density += own;
        if (own > largest) largest = own, path.way = k;
      }
      path.weight = 1 / density;
    }
    return paths;
  }

  void add(const Path& path) {
    const double counted = path.outcome == 1 ? path.weight : 0;
    moments_.add(counted);
    if (std::isnan(path.outcome)) unknown_ += path.weight;
    hits_ += path.outcome == 1 ? 1 : 0;
    by_way_[path.way] += counted;
    squares_ += counted * counted;
    largest_ = std::max(largest_, counted);
  }

  [[nodiscard]] std::int64_t count() const { return moments_.count(); }

  /// Of the interval, as a share of the probability.
  [[nodiscard]] double imprecision() const {
    return effective_hits() < least_effective_hits
               ? INFINITY
               : moments_.positive_mean_interval().high / moments_.mean() - 1;
  }

  [[nodiscard]] results::RareSample result() const {
    results::RareSample sample{.probability = {unit_ * moments_.mean()},
                               .paths = count(),
                               .hits = hits_,
                               .effective_hits = effective_hits(),
                               .doubt = doubt()};
    if (hits_ > 1) {
      const auto [low, high] = moments_.positive_mean_interval();
      sample.probability.interval = {unit_ * low, std::min(unit_ * high, 1.0)};
    }
    for (std::size_t k = 0; k < ways_.size(); ++k)
      sample.ways.push_back({ways_[k].distance, ways_[k].time, hits_ > 0 ? by_way_[k] / sum() : 0});
    return sample;
  }

 private:
  [[nodiscard]] double sum() const { return moments_.mean() * static_cast<double>(count()); }
  [[nodiscard]] double effective_hits() const { return hits_ > 0 ? sum() * sum() / squares_ : 0; }

  [[nodiscard]] std::string doubt() const {
    if (unknown_ > largest_unknown_share * sum())
      return fmt::format(
          "with a probability of about {:.1g}, a path fails or the condition has no value, "
          "and those paths are not counted",
          unit_ * unknown_ / static_cast<double>(count()));
    if (effective_hits() < least_effective_hits || largest_ > largest_single_share * sum())
      return fmt::format(
          "its {} hits weigh so unevenly that they are worth {:.0f}, and the interval may be too "
          "narrow; run more paths",
          hits_, effective_hits());
    return "";
  }

  const Problem& problem_;
  const Decision& decision_;
  std::span<const Way> ways_;
  noise::NoisePlan plan_;
  double onset_, unit_;
  std::vector<const noise::Loading*> weights_;
  std::vector<double> chances_;

  results::SampleMoments moments_;
  std::int64_t hits_ = 0;
  double unknown_ = 0, squares_ = 0, largest_ = 0;
  std::vector<double> by_way_;
};

}  // namespace

results::RareSample sample_steered(const Problem& problem, const Course& course,
                                   const Decision& decision, const Ways& ways, SteeringPlan plan,
                                   const Host& host) {
  SteeredPaths paths(problem, course, decision, ways.found);
  const std::int64_t first = problem.options.first_path / numeric::lane_count;
  in_order(numeric::blocks_for(plan.most_paths), [&](std::int64_t number) -> InTurn {
    return [&, own = paths.run(first + number)] {
      if (host.is_interrupted()) return false;
      for (const SteeredPaths::Path& path : own) {
        if (paths.count() < plan.most_paths) paths.add(path);
      }
      const double reached =
          plan.precision ? std::pow(*plan.precision / paths.imprecision(), 2) : 0;
      host.report(std::min(std::max(reached, 1.0 * paths.count() / plan.most_paths), 1.0));
      return reached < 1;
    };
  });
  results::RareSample sample = paths.result();
  if (!ways.doubt.empty()) sample.doubt = ways.doubt;
  return sample;
}

}  // namespace hiss::analysis
