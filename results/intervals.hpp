// Confidence intervals, all at 95%, and the running moments that they are made from.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace hiss::results {

struct Interval {
  double low = 0, high = 0;

  void fields(auto& field) { field("low", low), field("high", high); }
};

/// The standard normal quantile that leaves 2.5% above it.
inline constexpr double normal_975 = 1.959963984540054;

/// The count, mean and sums of central powers of a sample, updated one value at a time so that
/// picoseconds keep their digits on top of seconds.
class SampleMoments {
 public:
  void add(double value);

  [[nodiscard]] std::int64_t count() const { return static_cast<std::int64_t>(count_); }
  [[nodiscard]] double mean() const { return mean_; }

  // These need two values or more.
  [[nodiscard]] double variance() const { return squares_ / (count_ - 1); }
  /// Student's.
  [[nodiscard]] Interval mean_interval() const;
  /// For the mean of a power or a square, whose spread is skewed: Student's, on its logarithm.
  [[nodiscard]] Interval positive_mean_interval() const;
  /// Chi-squared, with fewer degrees of freedom if the tails are heavier than normal ones.
  [[nodiscard]] Interval sigma_interval() const;

  void save(std::vector<double>& state) const;
  /// Takes its numbers off the front of `state`.
  void restore(std::span<const double>& state);

 private:
  double count_ = 0, mean_ = 0, squares_ = 0, cubes_ = 0, fourths_ = 0;
};

/// Takes one number off the front of a checkpoint's state; throws std::length_error at its end.
double take_number(std::span<const double>& state);

/// Clopper and Pearson's, which covers at least 95% however rare the event is.
Interval binomial_interval(std::int64_t successes, std::int64_t trials);

/// The value that Student's variable passes with a probability of 2.5%.
double student_975(double freedom);

/// The value that a standard normal variable passes with this probability.
double normal_passed_with(double probability);

/// The probability that a chi-squared variable exceeds `value`.
double chi_squared_tail(double value, double freedom);

}  // namespace hiss::results
