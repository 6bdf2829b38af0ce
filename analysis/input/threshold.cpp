#include "analysis/input/threshold.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "analysis/decision/decision.hpp"
#include "analysis/input/offsets.hpp"
#include "analysis/linear_noise/linear_answers.hpp"
#include "analysis/linear_noise/shares.hpp"
#include "netlist/number.hpp"
#include "results/shares.hpp"

namespace hiss::analysis {
namespace {

/// The verge is approached to this share of the noise.
constexpr double share_of_noise = 3e-3;
/// In the test on noisy paths, the input lies so many sigmas from where each should tip.
constexpr double test_distance = 0.3;
constexpr int most_wrong_decisions = 4;

struct NoThreshold : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class ThresholdSearch {
 public:
  ThresholdSearch(const Problem& problem, Resolver& resolver, std::size_t measure, bool usual,
                  solver::Interrupt interrupt)
      : problem_(problem),
        resolver_(resolver),
        interrupt_(interrupt),
        decision_(problem, resolver.pilot().course, measure, usual, interrupt) {
    const std::vector<double> offsets = offset_ladder(problem, numeric::lane_count / 2);
    std::vector<double> amounts(offsets.begin() + 1, offsets.end());
    amounts.push_back(10 * amounts.back());
    brackets_ = decision_.first_tips(pusher(), 2, amounts);
    // Only the nearer side counts, which may take a closer look to tell.
    if (const auto& up = brackets_[0], &down = brackets_[1]; up && down && up->past == down->past)
      decision_.narrow(pusher(), brackets_, up->width() / 50);
    const auto reach = [](const std::optional<Bracket>& one) { return one ? one->past : INFINITY; };
    direction_ = reach(brackets_[1]) < reach(brackets_[0]) ? 1 : 0;
    brackets_[1 - direction_].reset();
    if (!brackets_[direction_])
      throw NoThreshold(fmt::format("moving {} by up to {} does not change it",
                                    problem.options.input,
                                    netlist::engineering(amounts.back(), input_unit(problem), 1)));
    approach(std::max(amounts.front(), 1e-4 * reach(brackets_[direction_])));
    approach(share_of_noise * noise_);
  }

  [[nodiscard]] double noise() const { return noise_; }
  [[nodiscard]] double threshold() const { return sign_of(direction_) * amount_; }
  [[nodiscard]] const LinearVariance& variance() const { return variance_; }

  /// Gives each of a block's noisy paths the input that should just tip it, and that which should
  /// just not. Returns how many decide otherwise.
  [[nodiscard]] int wrong_decisions() const {
    const noise::NoisePlan plan = problem_.noise_plan();
    const std::vector<noise::Loading> loadings = loadings_of(
        problem_, resolver_.linear_circuit(), verge_.guide, {&verge_.functional, 1}, interrupt_);
    const Lanes moved =
        noise::NoisePath(plan, 0)
            .weigh(std::array{loadings.data()}, noise_onset(problem_, resolver_.pilot().course))
            .front();
    int wrong = 0;
    for (const double side : {-1.0, 1.0}) {
      Lanes offsets;
      for (int lane = 0; lane < numeric::lane_count; ++lane)
        offsets[lane] = sign_of(direction_) *
                        (amount_ - moved[lane] / verge_.slope + side * test_distance * noise_);
      BlockSetup setup = offset_setup(problem_, offsets);
      setup.noise = &plan;
      for (const double outcome : decision_.tipped(setup).lane)
        wrong += outcome == (side > 0 ? 1 : 0) ? 0 : 1;
    }
    return wrong;
  }

 private:
  static double sign_of(std::size_t direction) { return direction == 0 ? 1 : -1; }

  [[nodiscard]] Pusher pusher() const {
    return [this](std::span<const Push> pushes) {
      Lanes offsets;
      for (int lane = 0; lane < numeric::lane_count; ++lane)
        offsets[lane] = sign_of(pushes[lane].direction) * pushes[lane].amount;
      return offset_setup(problem_, offsets);
    };
  }

  void approach(double width) {
    decision_.narrow(pusher(), brackets_, width);
    amount_ = brackets_[direction_].value_or(Bracket{}).middle();
    std::optional<Verge> verge =
        decision_.verge(pusher(), direction_, {amount_ - width / 2, amount_ + width / 2});
    if (!verge) throw NoThreshold("it does not tip at one clear level of the input");
    verge_ = std::move(*verge);
    variance_ = linear_variances(problem_, resolver_.linear_circuit(), verge_.guide,
                                 {&verge_.functional, 1}, interrupt_)
                    .front();
    if (!variance_.obstacle.empty()) throw NoThreshold(variance_.obstacle);
    noise_ = std::sqrt(variance_.total()) / std::abs(verge_.slope);
    if (!(noise_ > 0)) throw NoThreshold("no noise reaches it");
  }

  const Problem& problem_;
  Resolver& resolver_;
  solver::Interrupt interrupt_;
  Decision decision_;
  std::vector<std::optional<Bracket>> brackets_;  ///< up, and down
  std::size_t direction_ = 0;
  double amount_ = 0, noise_ = 0;
  Verge verge_;
  LinearVariance variance_;
};

}  // namespace

void refer_condition(const Problem& problem, Resolver& resolver, std::size_t measure,
                     solver::Interrupt interrupt, const results::Report& report) {
  results::MeasureFinding& finding = report.findings.measures[measure];
  const std::string subject = "input-referred noise of the measure " + finding.name;
  try {
    if (std::isnan(finding.nominal)) throw NoThreshold("it has no value without noise");
    const ThresholdSearch search(problem, resolver, measure, finding.nominal != 0, interrupt);
    results::Estimate noise{search.noise()};
    if (!problem.may_refine_grid()) noise.systematic_error = search.variance().error;
    finding.input = {.noise = noise, .threshold = search.threshold()};
    finding.reason.clear();
    if (problem.kind == RunKind::covariance) {
      finding.contributions = shares_of(problem, search.variance().by_process);
      results::tabulate_shares(finding.name, finding.contributions, report.tables);
    }
    if (const int wrong = search.wrong_decisions(); wrong > most_wrong_decisions) {
      report.warnings.push_back(
          fmt::format("the noise is too large for linearising, so the {} is in doubt: {} of {} "
                      "noisy paths decide "
                      "otherwise than it predicts. Use {} instead",
                      subject, wrong, 2 * numeric::lane_count, problem.spelt("sweep")));
    }
    if (std::abs(noise.systematic_error.value_or(0)) > tolerated_error)
      report.warnings.push_back(
          fmt::format("the {} is off by {:+.1f}% at the given bandwidth and steps", subject,
                      100 * search.variance().error));
  } catch (const NoThreshold& reason) {
    finding.input = {.reason = report.excuse(subject, reason.what())};
  }
}

}  // namespace hiss::analysis
