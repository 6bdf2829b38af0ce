#include "results/controlled_moments.hpp"

#include <algorithm>
#include <cmath>

namespace hiss::results {
namespace {

constexpr std::int64_t least_controlled_paths = 16;
/// Products of the control and the rest have heavy tails, whose variance a small sample puts too
/// low. It is raised by this over the count.
constexpr double paths_to_see_tails = 100;
/// Of the control's sigma: the rest is taken to be no smaller, as weights have single precision.
constexpr double least_rest = 1e-4;

}  // namespace

void ControlledMoments::add(double value, double control) {
  if (std::isnan(value)) {
    ++left_out_;
    return;
  }
  if (plain_.count() == 0) origin_ = value - control;
  plain_.add(value);
  const double rest = value - control - origin_;
  for (int i = 0; i < orders; ++i) {
    for (int j = 0; i + j < orders; ++j) sums_[i][j] += std::pow(control, i) * std::pow(rest, j);
  }
}

double ControlledMoments::central(int i, int j) const {
  constexpr std::array<std::array<double, orders>, orders> binomial{
      {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}, {1, 4, 6, 4, 1}}};
  const double count = sums_[0][0];
  double sum = 0;
  for (int a = 0; a <= i; ++a) {
    for (int b = 0; b <= j; ++b)
      sum += binomial[i][a] * binomial[j][b] * sums_[a][b] * std::pow(-sums_[1][0] / count, i - a) *
             std::pow(-sums_[0][1] / count, j - b);
  }
  return sum / count;
}

std::optional<ControlledMoments::Estimates> ControlledMoments::estimates() const {
  if (left_out_ > 0 || plain_.count() < least_controlled_paths) return std::nullopt;
  const double count = sums_[0][0];
  const double ll = central(2, 0), lr = central(1, 1), rr = central(0, 2);
  const double slope = 1 + lr / ll;
  const double unexplained =
      std::max(rr - lr * lr / ll, least_rest * least_rest) * count / (count - 2);
  // A number that is far smaller than its linear part has lost its digits in r.
  if (!(plain_.variance() > 1e-4 * ll && unexplained < plain_.variance())) return std::nullopt;

  // y^2 = l^2 + e, with e = 2 l r + r^2.
  const double excess = 2 * lr + rr;
  const double of_square = central(4, 0) - ll * ll;
  const double joint = 2 * central(3, 1) + central(2, 2) - excess * ll;
  const double of_excess = 4 * central(2, 2) + 4 * central(1, 3) + central(0, 4) - excess * excess;
  const double unbiased = count / (count - 1);
  const double miss = unbiased * ll - 1;
  const double variance = 1 + unbiased * excess - joint / of_square * miss;
  if (!(variance > 0)) return std::nullopt;
  const double if_normal = 4 * slope * slope * unexplained + 2 * unexplained * unexplained;
  const double scatter = std::max(of_excess - joint * joint / of_square, if_normal) *
                         (1 + paths_to_see_tails / count) * (1 + miss * miss / of_square);
  const double quantile = student_975(count - 2);
  const double factor = std::exp(quantile * std::sqrt(scatter / (count - 2)) / (2 * variance));
  const double sigma = std::sqrt(variance);

  const double mean_control = sums_[1][0] / count;
  const double mean = plain_.mean() - slope * mean_control;
  const double half =
      quantile * std::sqrt(unexplained / count * (1 + paths_to_see_tails / 4 / count) *
                           (1 + mean_control * mean_control / ll));
  return Estimates{{mean, Interval{mean - half, mean + half}},
                   {sigma, Interval{sigma / factor, sigma * factor}}};
}

void ControlledMoments::save(std::vector<double>& state) const {
  plain_.save(state);
  state.insert(state.end(), {left_out_, origin_});
  for (const auto& row : sums_) state.insert(state.end(), row.begin(), row.end());
}

void ControlledMoments::restore(std::span<const double>& state) {
  plain_.restore(state);
  left_out_ = take_number(state);
  origin_ = take_number(state);
  for (auto& row : sums_) {
    for (double& sum : row) sum = take_number(state);
  }
}

}  // namespace hiss::results
