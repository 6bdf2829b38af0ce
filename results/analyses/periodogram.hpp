// The one-sided power density of evenly spaced samples x, from the transform of their differences:
//
//   S(f) = 2 dt |sum w[n] (x[n+1] - x[n]) exp(-2 pi i f n dt)|^2 / (4 sin^2(pi f dt) sum w[n]^2)
//
// with Hann's window w. Differences make 1/f^2 white, so that it cannot leak, and leave 1/f with no
// bias of first order. A white density comes out high by 1/(3 k^2) in bin k, so bins start at 3.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "results/analyses/path_analysis.hpp"

namespace hiss::results {

class Periodogram {
 public:
  static constexpr std::size_t least_samples = 17;

  /// For records of `samples` values, `spacing` seconds apart. It leaves out a few at the start, to
  /// get a length whose transform is fast.
  Periodogram(std::size_t samples, double spacing);

  /// The density in each bin.
  [[nodiscard]] Series density(std::span<const double> samples) const;

  /// The frequencies that the bins cover, in Hz.
  [[nodiscard]] Interval coverage() const;
  /// The integral of a density over the part of a band that the bins cover. The weight, if any, is
  /// a function of the frequency.
  [[nodiscard]] double power(const Series& density, Interval band,
                             double (*weight)(double) = nullptr) const;
  /// Of the largest bin in a band; 0 if there is none.
  [[nodiscard]] double peak_frequency(const Series& density, Interval band) const;

  /// Bins are merged into points, at most 50 a decade, so that a path leaves few numbers.
  [[nodiscard]] Series point_frequencies() const;
  [[nodiscard]] Series points(const Series& density) const;

 private:
  double spacing_;
  double resolution_;  ///< Hz between bins
  Series window_;
  Series gain_;                      ///< from a squared magnitude to a density, for each bin
  std::vector<std::size_t> starts_;  ///< the first bin of each point, and the end of the last
};

/// The part of a band that a curve covers, if any. It warns, of `subject`, unless that is all.
std::optional<Interval> covered_part(Interval band, Interval coverage, const std::string& subject,
                                     const Report& report);

/// The columns `frequency`, `name`, `low` and `high`, from each point's moments over the paths.
std::vector<Column> density_columns(const Periodogram& periodogram,
                                    std::span<const SampleMoments> points, const std::string& name,
                                    const std::string& unit);

}  // namespace hiss::results
