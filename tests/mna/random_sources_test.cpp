// Sampled noise: kT/C through devices, TRNOISE and TRRANDOM. Tolerances are four standard errors.
#include <numbers>

#include <gtest/gtest.h>

#include "tests/mna/circuits.hpp"
#include "tests/support/ngspice.hpp"

namespace hiss::mna::testing {
namespace {

/// The mean of independent values, and its standard error.
struct Estimate {
  double value = 0;
  double error = 0;
};

template <class Function>
Estimate mean_of(const std::vector<double>& samples, Function function) {
  double sum = 0;
  double squares = 0;
  for (const double sample : samples) {
    sum += function(sample);
    squares += function(sample) * function(sample);
  }
  const auto count = static_cast<double>(samples.size());
  return {sum / count, std::sqrt(std::max(squares - sum * sum / count, 0.0)) / count};
}

Estimate moment_of(const std::vector<double>& samples, int order, double centre = 0) {
  return mean_of(samples, [&](double sample) { return std::pow(sample - centre, order); });
}

void expect_agreement(const Estimate& estimate, const Estimate& reference) {
  EXPECT_NEAR(estimate.value, reference.value, 4 * std::hypot(estimate.error, reference.error));
}

/// v(out) of many paths.
class Ensemble {
 public:
  explicit Ensemble(const std::string& cards)
      : result_(
            simulated(cards + "\n.save v(out)", {.paths = paths, .seed = 7, .kept_paths = paths})
                .result) {}

  [[nodiscard]] std::vector<double> at(double time) const {
    const auto row = std::ranges::lower_bound(result_.time, time) - result_.time.begin();
    std::vector<double> values;
    for (const results::Series& path : result_.signals.front().paths)
      values.push_back(path.at(row));
    return values;
  }

  [[nodiscard]] std::vector<double> change(double from, double to) const {
    std::vector<double> values = at(to);
    std::ranges::transform(values, at(from), values.begin(), std::minus());
    return values;
  }

 private:
  static constexpr int paths = 2048;
  results::Result result_;
};

/// v(out) along one path of ngspice, in the middle of each of 2000 intervals.
std::vector<double> ngspice_samples(const std::string& source, double interval) {
  constexpr int count = 2000;
  const results::Result result =
      test::ngspice_transient(source + "\n.options seed=7\n.tran " + std::to_string(interval / 4) +
                              " " + std::to_string(count * interval));
  std::vector<double> values(count);
  for (int k = 0; k < count; ++k) values[k] = value_at(result, "v(out)", (k + 0.5) * interval);
  return values;
}

TEST(Sampling, LeavesKtOverCOnACapacitorWhateverConducts) {
  for (const std::string conductor :
       {"m1 out g 0 0 mm\n.model mm nmos vto=1 kp=1m",
        "j1 out 0 0 jm\n.model jm njf vto=-1 beta=0.5m", "d1 out 0 dm\n.model dm d is=26u",
        "s1 out 0 g 0 sm\n.model sm sw ron=1k"}) {
    SCOPED_TRACE(conductor);
    const Ensemble ensemble("vg g 0 2\nc1 out 0 1p\n.tran 10p 5n\n" + conductor);
    expect_agreement(moment_of(ensemble.at(4.9e-9), 2), {noise::boltzmann * 300.15 / 1e-12});
  }
}

TEST(Trnoise, HasWhiteSamplesOfTheGivenRmsAboutItsDcValue) {
  const Ensemble ensemble("v1 out 0 dc 3 trnoise(2 0.1 0 0)\n.tran 0.01 1");
  expect_agreement(moment_of(ensemble.at(0.55), 1), {3});
  expect_agreement(moment_of(ensemble.at(0.55), 2, 3), {4});
  expect_agreement(moment_of(ensemble.change(0.55, 0.65), 2), {8});
}

// ngspice joins its samples by lines, and hiss holds them. Both have the density 2 rms^2 interval
// at low frequencies, and so one variance behind a slow filter.
TEST(Trnoise, HasTheWhiteDensityOfNgspice) {
  const std::string filter = "i1 0 out dc 0 trnoise(2 0.1 0 0)\nr1 out 0 1\nc1 out 0 4";
  const Estimate ours = moment_of(Ensemble(filter + "\n.tran 0.1 20").at(19.9), 2);
  expect_agreement(ours, {4 * 0.1 / (2 * 4)});
  const results::Result path =
      test::ngspice_transient(filter + "\n.options seed=7\n.tran 0.1 6000");
  std::vector<double> samples(500);
  for (std::size_t k = 0; k < samples.size(); ++k)
    samples[k] = value_at(path, "v(out)", 12.0 * (k + 1));
  expect_agreement(ours, moment_of(samples, 2));
}

// The variance of a 1/f process has no limit, but that of its change over n samples does. For
// Kasdin's filter it is (4 / pi) (1 + 1/3 + ... + 1 / (2n - 1)), which from n = 4 to 64 grows
// by (4 / pi) ln 4, as does that of any process with its density.
TEST(Trnoise, HasTheFlickerDensityOfNgspice) {
  const std::string source = "v1 out 0 dc 0 trnoise(0 1 1 1)";
  const auto growth = [](const Estimate& shorter, const Estimate& longer) {
    return Estimate{longer.value - shorter.value, std::hypot(shorter.error, longer.error)};
  };
  const Ensemble ensemble(source + "\n.tran 1 70 0 1\n.trannoise fmax=0.5 fmin=1e-4");
  const Estimate ours =
      growth(moment_of(ensemble.change(2.5, 6.5), 2), moment_of(ensemble.change(2.5, 66.5), 2));
  expect_agreement(ours, {4 / std::numbers::pi * std::log(4)});

  const results::Result path = test::ngspice_transient(source + "\n.options seed=7\n.tran 1 64000");
  const auto changes = [&](double lag) {
    std::vector<double> values(999);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] =
          value_at(path, "v(out)", 64.0 * k + 1 + lag) - value_at(path, "v(out)", 64.0 * k + 1);
    return moment_of(values, 2);
  };
  expect_agreement(ours, growth(changes(4), changes(64)));
}

TEST(Trnoise, HasATrapThatWaitsItsCaptureAndEmissionTimes) {
  const std::string source = "v1 out 0 dc 0 trnoise(0 0 0 0 5 0.1 0.3)";
  const Ensemble ensemble(source + "\n.tran 0.001 0.2");
  constexpr double occupancy = 0.3 / (0.1 + 0.3);
  const double memory = std::exp(-(1 / 0.1 + 1 / 0.3) * 0.05);
  expect_agreement(moment_of(ensemble.at(0.1), 1), {5 * occupancy});
  expect_agreement(moment_of(ensemble.change(0.1, 0.15), 2),
                   {2 * 25 * occupancy * (1 - occupancy) * (1 - memory)});
  expect_agreement(moment_of(ensemble.at(0.1), 1), moment_of(ngspice_samples(source, 0.4), 1));
}

TEST(Trrandom, HasTheMomentsOfEachLawAsInNgspice) {
  struct Law {
    std::string type;
    double mean, variance, third_moment;
  };
  for (const auto& [type, mean, variance, third_moment] :
       {Law{"1", 1, 3, 0}, Law{"2", 1, 9, 0}, Law{"3", 4, 9, 54}, Law{"4", 4, 3, 3}}) {
    SCOPED_TRACE(type);
    const std::string source = "v1 out 0 trrandom(" + type + " 0.1 0 3 1)";
    const std::vector<double> ours = Ensemble(source + "\n.tran 0.01 0.3").at(0.25);
    const std::vector<double> theirs = ngspice_samples(source, 0.1);
    for (const auto& [order, expected] : {std::pair{1, 0.0}, {2, variance}, {3, third_moment}}) {
      expect_agreement(moment_of(ours, order, mean), {expected});
      expect_agreement(moment_of(ours, order, mean), moment_of(theirs, order, mean));
    }
  }
}

TEST(Trrandom, RestsAtItsOffsetUntilItsDelayAndThenHoldsEachValue) {
  const Ensemble ensemble("v1 out 0 trrandom(3 0.2 0.3 3 1)\n.tran 0.01 1");
  EXPECT_LT(moment_of(ensemble.at(0.25), 2, 1).value, 1e-24);
  EXPECT_LT(moment_of(ensemble.change(0.32, 0.48), 2).value, 1e-24);
  expect_agreement(moment_of(ensemble.change(0.48, 0.52), 2), {18});
}

}  // namespace
}  // namespace hiss::mna::testing
