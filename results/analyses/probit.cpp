// Fits P(success) = Phi(a + b x) by maximum likelihood; then offset = -a/b and sigma = 1/|b|.
// The counts at different values must come from independent paths.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <fmt/core.h>

#include "numeric/normal_law.hpp"
#include "results/analyses/analyses.hpp"

namespace hiss::results {
namespace {

using numeric::normal_below;

/// x runs from -1 to 1 over the sweep.
struct ProbitPoint {
  double x, successes, failures;
};

struct ProbitLine {
  double a = 0, b = 0;

  /// Held where Phi is still a normal number.
  [[nodiscard]] double at(double x) const { return std::clamp(a + b * x, -37.0, 37.0); }
};

/// The gradient of the log-likelihood, and Fisher's information, by a and b.
struct ProbitScore {
  double a = 0, b = 0, aa = 0, ab = 0, bb = 0;

  [[nodiscard]] double determinant() const { return aa * bb - ab * ab; }
};

/// Twice the log-likelihood that the line falls short of a perfect fit by.
double deviance_of(std::span<const ProbitPoint> points, const ProbitLine& line) {
  double sum = 0;
  for (const auto& [x, successes, failures] : points) {
    const double trials = successes + failures;
    if (successes > 0) sum += successes * std::log(successes / trials / normal_below(line.at(x)));
    if (failures > 0) sum += failures * std::log(failures / trials / normal_below(-line.at(x)));
  }
  return 2 * sum;
}

ProbitScore score_of(std::span<const ProbitPoint> points, const ProbitLine& line) {
  ProbitScore score;
  for (const auto& [x, successes, failures] : points) {
    const double z = line.at(x);
    const double density = numeric::normal_density(z);
    const double up = density / normal_below(z);
    const double down = density / normal_below(-z);
    const double slope = successes * up - failures * down;
    const double weight = (successes + failures) * up * down;
    score = {score.a + slope, score.b + slope * x, score.aa + weight, score.ab + weight * x,
             score.bb + weight * x * x};
  }
  return score;
}

/// Fisher scoring, halving any step that does not help. The likelihood has one maximum.
std::optional<ProbitLine> most_likely_line(std::span<const ProbitPoint> points) {
  ProbitLine line;
  for (int iteration = 0; iteration < 500; ++iteration) {
    const ProbitScore score = score_of(points, line);
    const ProbitLine step{(score.bb * score.a - score.ab * score.b) / score.determinant(),
                          (score.aa * score.b - score.ab * score.a) / score.determinant()};
    const double squared_length = step.a * score.a + step.b * score.b;  // in standard errors
    if (std::abs(squared_length) < 1e-6) return line;
    const auto moved = [&](double share) {
      return ProbitLine{line.a + share * step.a, line.b + share * step.b};
    };
    const double deviance = deviance_of(points, line);
    double share = 1;
    while (share > 1e-6 && deviance_of(points, moved(share)) > deviance) share /= 2;
    line = moved(share);
  }
  return std::nullopt;
}

/// Why the likelihood has no maximum; empty if it has one.
std::string separation_of(std::span<const ProbitPoint> points) {
  Interval successes{INFINITY, -INFINITY};
  Interval failures = successes;
  for (const ProbitPoint& point : points) {
    const auto include = [&](Interval& range) {
      range = {std::min(range.low, point.x), std::max(range.high, point.x)};
    };
    if (point.successes > 0) include(successes);
    if (point.failures > 0) include(failures);
  }
  if (successes.low > successes.high) return "the condition never holds; widen the sweep";
  if (failures.low > failures.high) return "the condition always holds; widen the sweep";
  if (failures.high <= successes.low || successes.high <= failures.low) {
    return "true and false are completely separated, so the noise is smaller than the sweep "
           "resolves; take finer steps around the change";
  }
  return "";
}

/// Points where the outcome is all but certain add no freedom to the deviance.
double goodness_of(std::span<const ProbitPoint> points, const ProbitLine& line) {
  const auto uncertain = std::ranges::count_if(points, [&](const ProbitPoint& point) {
    return (point.successes + point.failures) * normal_below(-std::abs(line.at(point.x))) > 0.1;
  });
  return chi_squared_tail(std::max(deviance_of(points, line), 0.0),
                          std::max<double>(uncertain - 2, 1));
}

Table observed_table(const Decisions& decisions) {
  Column value{decisions.parameter}, share{"probability"}, low{"low"}, high{"high"},
      trials{"trials"};
  for (std::size_t k = 0; k < decisions.values.size(); ++k) {
    if (decisions.trials[k] == 0) continue;
    const Interval interval = binomial_interval(decisions.successes[k], decisions.trials[k]);
    value.values.push_back(decisions.values[k]);
    trials.values.push_back(static_cast<double>(decisions.trials[k]));
    share.values.push_back(decisions.successes[k] / trials.values.back());
    low.values.push_back(interval.low);
    high.values.push_back(interval.high);
  }
  return {"probit", decisions.name, {value, share, low, high, trials}};
}

Table fitted_table(const Decisions& decisions, const ProbitFit& fit) {
  constexpr int segments = 200;
  const auto [least, greatest] = std::ranges::minmax(decisions.values);
  Column value{decisions.parameter}, share{"probability"};
  for (int k = 0; k <= segments; ++k) {
    value.values.push_back(std::lerp(least, greatest, static_cast<double>(k) / segments));
    share.values.push_back(
        normal_below((fit.rises ? 1 : -1) * (value.values.back() - fit.offset) / fit.sigma));
  }
  return {"probit_fit", decisions.name, {value, share}};
}

}  // namespace

ProbitOutcome fit_probit(std::span<const double> values, std::span<const std::int64_t> successes,
                         std::span<const std::int64_t> trials) {
  if (successes.size() != values.size() || trials.size() != values.size()) {
    throw std::length_error("a probit fit needs two counts for each value");
  }
  if (values.empty() || std::ranges::min(values) == std::ranges::max(values))
    return "it takes two different values or more";
  const double middle = (std::ranges::max(values) + std::ranges::min(values)) / 2;
  const double half_range = std::ranges::max(values) - middle;
  std::vector<ProbitPoint> points;
  for (std::size_t k = 0; k < values.size(); ++k) {
    points.push_back({(values[k] - middle) / half_range, static_cast<double>(successes[k]),
                      static_cast<double>(trials[k] - successes[k])});
  }
  if (std::string reason = separation_of(points); !reason.empty()) return reason;
  const std::optional<ProbitLine> line = most_likely_line(points);
  if (!line) return "the fit does not converge";

  // The covariance of a and b is the inverse of the information; here times the squared quantile.
  const auto [a, b] = *line;
  const ProbitScore score = score_of(points, *line);
  const double scale = normal_975 * normal_975 / score.determinant();
  const double aa = scale * score.bb, ab = -scale * score.ab, bb = scale * score.aa;
  if (b * b <= bb) return "the probability does not clearly change; widen the sweep or add paths";

  // Fieller's interval: the x at which (a + b x)^2 <= aa + 2 ab x + bb x^2.
  const double leading = b * b - bb;
  const double centre = (ab - a * b) / leading;
  const double reach = std::sqrt(centre * centre - (a * a - aa) / leading);
  const auto value_at = [&](double x) { return middle + half_range * x; };
  return ProbitFit{.offset = value_at(-a / b),
                   .sigma = half_range / std::abs(b),
                   .offset_interval = {value_at(centre - reach), value_at(centre + reach)},
                   .sigma_interval = {half_range / (std::abs(b) + std::sqrt(bb)),
                                      half_range / (std::abs(b) - std::sqrt(bb))},
                   .rises = b > 0,
                   .goodness = goodness_of(points, *line)};
}

void report_probit(const Decisions& decisions, const Report& report) {
  constexpr double least_goodness = 1e-3;
  const ProbitOutcome outcome = fit_probit(decisions.values, decisions.successes, decisions.trials);
  ProbitFinding finding{decisions};
  report.tables.push_back(observed_table(decisions));
  if (const auto* fit = std::get_if<ProbitFit>(&outcome)) {
    finding.fit = *fit;
    report.tables.push_back(fitted_table(decisions, *fit));
    if (fit->goodness < least_goodness) {
      report.warnings.push_back(fmt::format(
          "the probability of {} does not follow a normal curve, so its probit fit is doubtful",
          decisions.name));
    }
  } else {
    finding.reason =
        report.excuse("probit fit of " + decisions.name, std::get<std::string>(outcome));
  }
  report.findings.probits.push_back(std::move(finding));
}

}  // namespace hiss::results
