// The mean and sigma of a number y, with its linear part l as a control variate. The control has a
// mean of 0 and a known variance V, so what a sample gets wrong of l can be taken from y:
//
//   variance of y = s^2(y) - c (s^2(l) - V),
//
// with c from the regression of one square on the other. Whatever l is, that tends to the truth;
// the nearer it is to y, the sooner.
#pragma once

#include <array>
#include <optional>

#include "results/findings.hpp"

namespace hiss::results {

class ControlledMoments {
 public:
  /// Both are in units of the control's sigma. A value that is NaN is a path that is left out.
  void add(double value, double control);

  /// Of the values alone.
  [[nodiscard]] const SampleMoments& plain() const { return plain_; }

  struct Estimates {
    Estimate mean, sigma;
  };
  /// Nothing if the control does not help, or paths were left out: the rest do not have its law.
  [[nodiscard]] std::optional<Estimates> estimates() const;

  void save(std::vector<double>& state) const;
  /// Takes its numbers off the front of `state`.
  void restore(std::span<const double>& state);

 private:
  static constexpr int orders = 5;

  /// The mean of l^i r^j about their means, where r = y - l.
  [[nodiscard]] double central(int i, int j) const;

  SampleMoments plain_;
  double left_out_ = 0;
  double origin_ = 0;  ///< the first r, which the sums leave out
  std::array<std::array<double, orders>, orders> sums_{};
};

}  // namespace hiss::results
