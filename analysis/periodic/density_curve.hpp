// A density at enough frequencies that it is a power law between them, and its integrals.
#pragma once

#include <functional>

#include "analysis/periodic/response.hpp"
#include "results/result.hpp"

namespace hiss::analysis {

class DensityCurve {
 public:
  /// It has points at the ends of the band, and adds others until `most_work` is spent.
  DensityCurve(Response& response, results::Interval range, results::Interval band,
               double most_work);

  [[nodiscard]] const std::vector<Density>& points() const { return points_; }
  [[nodiscard]] results::Interval range() const {
    return {points_.front().frequency, points_.back().frequency};
  }
  [[nodiscard]] results::Series frequencies() const;

  struct Integrand {
    Density::Parts Density::*parts = &Density::whole;
    std::function<double(double frequency)> weight;  ///< null for 1
    double ripple = INFINITY;  ///< Hz; the period of the weight, if it has one
    bool is_referred = false;  ///< to the input
  };
  /// Below the first point, the integrand is taken to be flat.
  [[nodiscard]] Density::Parts integral(results::Interval band, const Integrand& integrand) const;

  /// How much of the power in the band may be wrong for want of points, as a share.
  [[nodiscard]] double doubt() const;

 private:
  void add(Response& response, std::vector<double> frequencies);
  [[nodiscard]] double power_of(std::size_t end) const;
  /// How far the logarithm at an inner point is from the line through its neighbours.
  [[nodiscard]] double miss_at(std::size_t point) const;
  [[nodiscard]] std::vector<double> missing_frequencies() const;

  results::Interval band_;
  std::vector<Density> points_;
};

}  // namespace hiss::analysis
