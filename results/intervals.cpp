// The only file of the analyses that includes Boost.Math.
#include "results/intervals.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>

namespace hiss::results {
namespace {

constexpr double interval_tail = 0.025;

// Long double would take twice as long to compile, for digits that no interval needs.
using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
using ChiSquared = boost::math::chi_squared_distribution<double, InDoubles>;
using StudentsT = boost::math::students_t_distribution<double, InDoubles>;

}  // namespace

// Expands each sum of powers about the new mean, by the binomial theorem.
void SampleMoments::add(double value) {
  const double before = count_++;
  const double shift = (value - mean_) / count_;
  const double square = shift * shift * count_ * before;
  mean_ += shift;
  fourths_ += square * shift * shift * (count_ * count_ - 3 * count_ + 3) +
              6 * shift * shift * squares_ - 4 * shift * cubes_;
  cubes_ += square * shift * (count_ - 2) - 3 * shift * squares_;
  squares_ += square;
}

Interval SampleMoments::mean_interval() const {
  const double half = student_975(count_ - 1) * std::sqrt(variance() / count_);
  return {mean_ - half, mean_ + half};
}

Interval SampleMoments::positive_mean_interval() const {
  if (mean_ <= 0) return {};
  const double factor = std::exp((mean_interval().high - mean_) / mean_);
  return {mean_ / factor, mean_ * factor};
}

// Var(s^2) = sigma^4 (kurtosis - (n - 3)/(n - 1)) / n, set equal to a chi-squared law's 2/freedom.
Interval SampleMoments::sigma_interval() const {
  const double measured = count_ * (fourths_ / squares_) / squares_;
  const double kurtosis = std::isfinite(measured) ? std::max(measured, 3.0) : 3;
  const double freedom = 2 * count_ / (kurtosis - (count_ - 3) / (count_ - 1));
  const auto bound = [&](double level) {
    return std::sqrt(variance() * freedom / quantile(ChiSquared(freedom), level));
  };
  return {bound(1 - interval_tail), bound(interval_tail)};
}

void SampleMoments::save(std::vector<double>& state) const {
  state.insert(state.end(), {count_, mean_, squares_, cubes_, fourths_});
}

void SampleMoments::restore(std::span<const double>& state) {
  for (double* sum : {&count_, &mean_, &squares_, &cubes_, &fourths_}) *sum = take_number(state);
}

double take_number(std::span<const double>& state) {
  if (state.empty()) throw std::length_error("the checkpoint does not fit the analyses");
  const double number = state.front();
  state = state.subspan(1);
  return number;
}

Interval binomial_interval(std::int64_t successes, std::int64_t trials) {
  const auto yes = static_cast<double>(successes);
  const auto no = static_cast<double>(trials - successes);
  return {yes == 0 ? 0 : boost::math::ibeta_inv(yes, no + 1, interval_tail, InDoubles()),
          no == 0 ? 1 : boost::math::ibeta_inv(yes + 1, no, 1 - interval_tail, InDoubles())};
}

double student_975(double freedom) { return quantile(StudentsT(freedom), 1 - interval_tail); }

double normal_passed_with(double probability) {
  return std::sqrt(2.0) * boost::math::erfc_inv(2 * probability, InDoubles());
}

double chi_squared_tail(double value, double freedom) {
  return cdf(complement(ChiSquared(freedom), value));
}

}  // namespace hiss::results
