#include "noise/flicker.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace hiss::noise {
namespace {

constexpr double corner_ratio = 4;
constexpr int points_per_corner = 6;
constexpr int fitting_sweeps = 400;

Relaxation unit_relaxation(double corner, const Band& band) {
  const double decay = 2 * std::numbers::pi * corner * band.spacing;
  return {std::exp(-decay), 1, std::sqrt(-std::expm1(-2 * decay))};
}

double density_of_one(const Relaxation& term, const Band& band, double frequency) {
  const double sine = std::sin(std::numbers::pi * frequency * band.spacing);
  const double gap = 1 - term.pole;
  return 2 * band.spacing * term.innovation * term.innovation /
         (gap * gap + 4 * term.pole * sine * sine);
}

/// The weights w >= 0 that bring sum_j w[j] shapes[j] closest to 1, by coordinate descent. Each
/// shape is a bump about its own corner, so the problem is well conditioned.
std::vector<double> fit_to_one(const std::vector<std::vector<double>>& shapes) {
  std::vector<double> weights(shapes.size(), 0.0);
  std::vector<double> shortfall(shapes.front().size(), 1.0);
  for (int sweep = 0; sweep < fitting_sweeps; ++sweep) {
    for (std::size_t j = 0; j < shapes.size(); ++j) {
      double overlap = 0;
      double norm = 0;
      for (std::size_t i = 0; i < shortfall.size(); ++i) {
        overlap += shapes[j][i] * shortfall[i];
        norm += shapes[j][i] * shapes[j][i];
      }
      const double change = std::max(overlap / norm, -weights[j]);
      weights[j] += change;
      for (std::size_t i = 0; i < shortfall.size(); ++i) shortfall[i] -= change * shapes[j][i];
    }
  }
  return weights;
}

}  // namespace

std::vector<Relaxation> flicker_relaxations(const Flicker& flicker, const Band& band) {
  const double highest = band.highest_frequency();
  const double lowest = std::min(band.lowest_frequency, highest / 16);
  // A sampled density is flat at the top of its band, so no sum can follow the law up to there.
  const double fitted_span = highest / 3 / lowest;

  std::vector<Relaxation> terms{{0, 1, 1}};  // white, for all corners above the band
  // A steep law needs its first corner further down, to be straight at the lowest frequency.
  const double first_corner = lowest / (flicker.exponent > 1.2 ? 12 : 3);
  for (int k = 0; first_corner * std::pow(corner_ratio, k) < highest; ++k) {
    terms.push_back(unit_relaxation(first_corner * std::pow(corner_ratio, k), band));
  }

  const int points = points_per_corner * static_cast<int>(terms.size());
  std::vector<std::vector<double>> shapes(terms.size());
  for (int i = 0; i < points; ++i) {
    const double frequency = lowest * std::pow(fitted_span, 1.0 * i / points);
    for (std::size_t j = 0; j < terms.size(); ++j) {
      shapes[j].push_back(density_of_one(terms[j], band, frequency) *
                          std::pow(frequency, flicker.exponent));
    }
  }

  const std::vector<double> variances = fit_to_one(shapes);
  for (std::size_t j = 0; j < terms.size(); ++j) {
    terms[j].sigma = std::sqrt(variances[j]);
    terms[j].innovation *= terms[j].sigma;
  }
  std::erase_if(terms, [](const Relaxation& term) { return term.sigma == 0; });
  return terms;
}

double density_of(const std::vector<Relaxation>& relaxations, const Band& band, double frequency) {
  double sum = 0;
  for (const Relaxation& term : relaxations) sum += density_of_one(term, band, frequency);
  return sum;
}

}  // namespace hiss::noise
