#include "mna/elements/transfer.hpp"

#include <algorithm>

namespace hiss::mna {
namespace {

std::size_t roots_at_zero(const std::vector<double>& polynomial) {
  const auto first = std::ranges::find_if(polynomial, [](double value) { return value != 0; });
  return std::min<std::size_t>(first - polynomial.begin(), polynomial.size() - 1);
}

/// The geometric mean of the roots that are not zero. It keeps the states alike in size.
double typical_root(const std::vector<double>& polynomial, double fallback) {
  const std::size_t first = roots_at_zero(polynomial);
  const std::size_t count = polynomial.size() - 1 - first;
  return count == 0 ? fallback
                    : std::pow(std::abs(polynomial[first] / polynomial.back()),
                               1.0 / static_cast<double>(count));
}

}  // namespace

void add_filter(const Site& site, const Filter& filter, Pair input, Pair row, double gain) {
  using enum Coupling::Kind;
  const std::vector<double>& numerator = filter.transfer.numerator;
  const std::vector<double>& denominator = filter.transfer.denominator;
  const double run_time = site.construction().options.time_scale.stop;
  const double omega =
      typical_root(denominator, typical_root(numerator, run_time > 0 ? 1 / run_time : 1));
  const std::size_t integrators = roots_at_zero(denominator);
  const auto scaled = [&](const std::vector<double>& polynomial, std::size_t k) {
    return polynomial[k] / denominator[integrators] *
           std::pow(omega, static_cast<double>(k) - static_cast<double>(integrators));
  };

  std::vector<Pair> states(std::max(numerator.size(), denominator.size()));
  for (Pair& state : states) state.plus = site.add_unknown("s", Unknown::Kind::internal);
  const double unit = denominator[integrators] * std::pow(omega, static_cast<double>(integrators));
  for (std::size_t k = 0; k + 1 < states.size(); ++k) {
    site.couple(charge, states[k], states[k], 1 / omega);
    site.couple(incidence, states[k], states[k + 1], -1);
    if (k < filter.start.size()) {
      site.equations().pinned.push_back(
          {states[k].plus,
           filter.start[k] * unit * std::pow(filter.start_omega / omega, static_cast<double>(k))});
    } else if (k < integrators) {
      site.equations().pinned.push_back({states[k].plus, 0});
    }
  }

  const Pair balance = states.back();
  for (std::size_t k = 0; k < states.size(); ++k) {
    if (k < denominator.size() && denominator[k] != 0)
      site.couple(conductance, balance, states[k], scaled(denominator, k));
    if (k < numerator.size() && numerator[k] != 0)
      site.couple(conductance, row, states[k], gain * scaled(numerator, k));
  }
  const double delay = filter.transfer.delay;
  site.couple(delay == 0 ? incidence : delayed, balance, input, -1, delay);
}

}  // namespace hiss::mna
