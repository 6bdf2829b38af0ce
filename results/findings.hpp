// The figures that a run has found. The summary, the JSON, the viewer and the API all show these.
// Curves, such as a spectrum, stand in the result's tables under the finding's name.
//
// `fields` names each member for the result file. A name that was released keeps its meaning.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/intervals.hpp"

namespace hiss::results {

struct Estimate {
  double value = 0;
  std::optional<Interval> interval;  ///< of sampling, at 95%
  /// What bandwidth, steps and damping make of the value, over the true one, less 1.
  std::optional<double> systematic_error;

  void fields(auto& field) {
    field("value", value), field("interval", interval), field("systematic", systematic_error);
  }
};

/// An element's part of a variance.
struct Share {
  /// A part of it.
  struct Source {
    std::string name;
    double share = 0;

    void fields(auto& field) { field("name", name), field("share", share); }
  };
  std::string name;
  double share = 0;
  std::vector<Source> sources;     ///< if its model names them; the largest first
  std::vector<Source> mechanisms;  ///< thermal, shot, flicker...

  void fields(auto& field) {
    field("name", name), field("share", share), field("sources", sources);
    field("mechanisms", mechanisms);
  }
};

/// A noise as the level of the input source that would do the same.
struct Referral {
  std::optional<Estimate> noise;
  std::optional<double> gain;       ///< of a signal or a measure, by the source's level
  std::optional<double> threshold;  ///< of a condition: what must be added to the source to tip it
  std::string reason;               ///< why there is no noise

  void fields(auto& field) {
    field("noise", noise), field("gain", gain), field("threshold", threshold);
    field("reason", reason);
  }
};

/// How a variance divides among the random parameters.
struct SobolShares {
  struct Parameter {
    std::string name;
    double alone = 0, total = 0;  ///< the second with its interactions

    void fields(auto& field) { field("name", name), field("alone", alone), field("total", total); }
  };
  double highest_degree = 0;
  std::vector<Parameter> parameters;

  void fields(auto& field) {
    field("highest_degree", highest_degree), field("parameters", parameters);
  }
};

struct SignalFinding {
  std::string name, unit;
  bool is_direct = false;
  double nominal = 0;  ///< at the stop time, as are mean and sigma
  std::optional<double> mean;
  std::optional<Estimate> sigma;
  double peak_sigma = 0, peak_time = 0;
  std::optional<double> curve_error;  ///< the worst systematic error of sigma at earlier times
  double mean_shift = 0;              ///< mean less nominal, where that is largest
  double mean_shift_time = 0;
  double mean_shift_errors = 0;           ///< the same in standard errors of the mean
  std::optional<double> bandwidth_shift;  ///< sigma at half the bandwidth over sigma, less 1
  std::vector<Share> contributions;       ///< the largest first
  std::optional<SobolShares> sobol;
  std::optional<Referral> input;

  void fields(auto& field) {
    field("name", name), field("unit", unit), field("direct", is_direct);
    field("nominal", nominal), field("mean", mean), field("sigma", sigma);
    field("peak_sigma", peak_sigma), field("peak_time", peak_time);
    field("curve_error", curve_error);
    field("mean_shift", mean_shift), field("mean_shift_time", mean_shift_time);
    field("mean_shift_errors", mean_shift_errors), field("bandwidth_shift", bandwidth_shift);
    field("contributions", contributions), field("sobol", sobol), field("input", input);
  }
};

/// What sampled paths say of a measure, beyond its moments.
struct MeasureSample {
  struct Extreme {
    double value = 0;
    std::int64_t path = 0;

    void fields(auto& field) { field("value", value), field("path", path); }
  };
  std::int64_t paths = 0;  ///< on which it triggered
  std::int64_t untriggered = 0, first_untriggered = 0;
  Extreme least, greatest;
  std::int64_t successes = 0;     ///< of a condition
  std::int64_t listed_paths = 0;  ///< that quantiles and histogram come from
  std::vector<double> bin_edges;
  std::vector<std::int64_t> bin_counts;

  void fields(auto& field) {
    field("paths", paths), field("untriggered", untriggered);
    field("first_untriggered", first_untriggered), field("least", least);
    field("greatest", greatest), field("successes", successes), field("listed", listed_paths);
    field("bin_edges", bin_edges), field("bin_counts", bin_counts);
  }
};

/// What paths that were steered towards a rare outcome say of it. With the table `likeliest`.
struct RareSample {
  /// One way in which the noise brings it about.
  struct Way {
    double distance = 0;  ///< the least noise that does, in standard deviations
    double time = 0;      ///< at which it is decided
    double share = 0;     ///< of the probability

    void fields(auto& field) {
      field("distance", distance), field("time", time), field("share", share);
    }
  };
  bool outcome = true;  ///< the rare one, which the noise-free run does not have
  Estimate probability;
  std::int64_t paths = 0, hits = 0;
  double effective_hits = 0;  ///< as many of equal weight would say as much
  std::vector<Way> ways;      ///< the likeliest first
  std::string doubt;          ///< why it cannot be trusted, if so

  void fields(auto& field) {
    field("outcome", outcome), field("probability", probability), field("paths", paths);
    field("hits", hits), field("effective_hits", effective_hits), field("ways", ways);
    field("doubt", doubt);
  }
};

struct MeasureFinding {
  struct Quantile {
    double level = 0, value = 0;

    void fields(auto& field) { field("level", level), field("value", value); }
  };
  std::string name, unit;
  bool is_condition = false;
  double nominal = NAN;  ///< NaN if it never triggers without noise
  std::optional<Estimate> mean, sigma, probability;
  std::vector<Quantile> quantiles;
  std::optional<MeasureSample> sample;
  std::vector<Share> contributions;  ///< the largest first
  std::optional<SobolShares> sobol;
  std::string reason;  ///< why it has no statistics
  std::optional<Referral> input;
  std::optional<RareSample> rare;

  void fields(auto& field) {
    field("name", name), field("unit", unit), field("condition", is_condition);
    field("nominal", nominal), field("mean", mean), field("sigma", sigma);
    field("probability", probability), field("quantiles", quantiles), field("sample", sample);
    field("contributions", contributions), field("sobol", sobol), field("reason", reason);
    field("input", input), field("rare", rare);
  }
};

/// The error of the edges against an ideal clock, as a data sheet splits it.
struct TotalJitter {
  double error_rate = 0;
  double deterministic = 0;  ///< peak to peak
  double resolution = 0;     ///< to which the steps give that
  Estimate random, total;

  void fields(auto& field) {
    field("error_rate", error_rate), field("deterministic", deterministic);
    field("resolution", resolution), field("random", random), field("total", total);
  }
};

/// With the tables `jitter` and `phase_noise`.
struct JitterFinding {
  /// Of the run that the paths are held against.
  struct Cycles {
    std::int64_t count = 0;
    double threshold = 0, period = 0;
    std::int64_t irregular_paths = 0;  ///< that gain or lose one

    void fields(auto& field) {
      field("count", count), field("threshold", threshold), field("period", period);
      field("irregular_paths", irregular_paths);
    }
  };
  struct Figures {
    Estimate period, period_jitter, cycle_to_cycle;
    Estimate accumulated;  ///< over the most cycles of the table
    /// Of the phase noise's amplitude, at the lowest offset.
    std::optional<double> phase_noise_error;
    std::optional<TotalJitter> total;
    Interval band;                         ///< Hz, of offsets
    std::optional<Estimate> phase_jitter;  ///< s, in that band

    void fields(auto& field) {
      field("period", period), field("period_jitter", period_jitter);
      field("cycle_to_cycle", cycle_to_cycle), field("accumulated", accumulated);
      field("phase_noise_error", phase_noise_error), field("total", total);
      field("band", band), field("phase_jitter", phase_jitter);
    }
  };
  std::string name;
  std::int64_t paths = 0;
  std::optional<Cycles> cycles;
  std::optional<Figures> figures;
  std::string reason, phase_noise_reason;                ///< why either is missing
  std::vector<Share> contributions, band_contributions;  ///< to the period and the phase jitter

  void fields(auto& field) {
    field("name", name), field("paths", paths), field("cycles", cycles), field("figures", figures);
    field("reason", reason), field("phase_noise_reason", phase_noise_reason);
    field("contributions", contributions), field("band_contributions", band_contributions);
  }
};

/// How well samples render a sine. Ratios are in dB.
struct Conversion {
  double frequency = 0;  ///< 0 if they hold none, and one of full scale stands in
  double amplitude = 0;
  Estimate snr, sinad, enob;

  void fields(auto& field) {
    field("frequency", frequency), field("amplitude", amplitude), field("snr", snr);
    field("sinad", sinad), field("enob", enob);
  }
};

/// With the table `spectrum`.
struct SpectrumFinding {
  std::string name, unit;
  std::int64_t paths = 0;
  Interval coverage, band;  ///< Hz
  std::optional<Estimate> rms, band_rms;
  std::string reason;  ///< why there is none
  std::optional<Estimate> a_weighted;
  std::optional<Conversion> conversion;
  std::vector<Share> contributions;  ///< to the noise in the band
  std::optional<Referral> input;     ///< of that noise
  double input_shift = 0;            ///< Hz; the input's frequency, less the output's

  void fields(auto& field) {
    field("name", name), field("unit", unit), field("paths", paths), field("coverage", coverage);
    field("band", band), field("rms", rms), field("band_rms", band_rms), field("reason", reason);
    field("a_weighted", a_weighted), field("conversion", conversion);
    field("contributions", contributions), field("input", input), field("input_shift", input_shift);
  }
};

/// How often a condition held at each value of a swept parameter. Each value needs paths of its
/// own: with the same random numbers at every value, the fit's intervals would be too narrow.
struct Decisions {
  std::string name;       ///< of the measure
  std::string parameter;  ///< the swept one
  std::vector<double> values;
  std::vector<std::int64_t> successes, trials;

  void fields(auto& field) {
    field("name", name), field("parameter", parameter), field("values", values);
    field("successes", successes), field("trials", trials);
  }
};

/// P(success) = Phi((value - offset) / sigma), or one minus that if the curve falls.
struct ProbitFit {
  double offset = 0, sigma = 0;
  Interval offset_interval, sigma_interval;
  bool rises = true;
  double goodness = 1;  ///< p-value of the deviance; small if the curve is not a normal one

  void fields(auto& field) {
    field("offset", offset), field("sigma", sigma), field("offset_interval", offset_interval);
    field("sigma_interval", sigma_interval), field("rises", rises), field("goodness", goodness);
  }
};

struct ProbitFinding {
  Decisions decisions;
  std::optional<ProbitFit> fit;
  std::string reason;  ///< why there is none

  void fields(auto& field) {
    field("decisions", decisions), field("fit", fit), field("reason", reason);
  }
};

struct SweepFinding {
  struct Setting {
    std::string parameter;
    double value = 0;

    bool operator==(const Setting&) const = default;
    void fields(auto& field) { field("parameter", parameter), field("value", value); }
  };
  struct Point {
    double value = 0;
    std::int64_t first_path = 0;
    std::vector<MeasureFinding> measures;
    std::vector<Setting> outer;  ///< of the sweeps around this one

    void fields(auto& field) {
      field("value", value), field("first_path", first_path), field("measures", measures);
      field("outer", outer);
    }
  };
  std::string parameter;
  std::vector<Point> points;

  void fields(auto& field) { field("parameter", parameter), field("points", points); }
};

struct ChaosFinding {
  int degree = 0, polynomials = 0, nodes = 0;
  bool has_sparse_grid = false;

  void fields(auto& field) {
    field("degree", degree), field("polynomials", polynomials), field("nodes", nodes);
    field("sparse_grid", has_sparse_grid);
  }
};

struct ConstraintFinding {
  std::string source;
  bool is_bounded = false;
  double intensity = 0, gain = 0;
  std::optional<double> epsilon;
  std::optional<double> promise;  ///< a bound on the probability that a path leaves epsilon
  std::int64_t paths = 0, broken_paths = 0;
  int controls = 0, needed_controls = 0;  ///< the second to hold it on every path
  std::optional<int> index;               ///< if it is so held

  [[nodiscard]] std::string_view method() const {
    return is_bounded ? "bounded" : index && controls > 1 ? "exact" : "mean";
  }

  void fields(auto& field) {
    field("source", source), field("bounded", is_bounded), field("intensity", intensity);
    field("gain", gain), field("epsilon", epsilon), field("promise", promise);
    field("paths", paths), field("broken_paths", broken_paths), field("controls", controls);
    field("needed_controls", needed_controls), field("index", index);
  }
};

/// How a run comes by its statistics. The numbers stand in result files.
enum class RunKind { paths = 0, covariance = 1, collocation = 2, galerkin = 3 };

constexpr std::string_view name_of(RunKind kind) {
  switch (kind) {
    case RunKind::paths: return "paths";
    case RunKind::covariance: return "covariance";
    case RunKind::collocation: return "collocation";
    case RunKind::galerkin: return "galerkin";
  }
  return "unknown";
}

/// What was run.
struct RunFacts {
  struct FailedPath {
    std::int64_t path = 0;
    double time = 0;
    std::string node, reason;

    void fields(auto& field) {
      field("path", path), field("time", time), field("node", node), field("reason", reason);
    }
  };
  struct SourceCount {
    std::string kind;
    std::int64_t count = 0;

    void fields(auto& field) { field("kind", kind), field("count", count); }
  };
  RunKind kind = RunKind::paths;
  std::string method;
  bool has_fixed_step = false;
  std::int64_t paths = 0;  ///< that were run, the failed ones too
  std::int64_t failed_paths = 0;
  std::vector<FailedPath> failures;  ///< the first hundred
  std::int64_t quantile_paths = 0;
  std::int64_t steps = 0, split_steps = 0;
  std::int64_t stride = 1;  ///< one step in so many is stored
  int unknowns = 0;
  std::vector<SourceCount> noise_sources;
  std::uint64_t seed = 0;
  double fmax = 0, fmin = 0, noise_scale = 1;
  std::string input, input_unit;  ///< the source that answers are referred to

  void fields(auto& field) {
    field("kind", kind), field("method", method), field("fixed_step", has_fixed_step);
    field("paths", paths), field("failed_paths", failed_paths), field("failures", failures);
    field("quantile_paths", quantile_paths), field("steps", steps);
    field("split_steps", split_steps), field("stride", stride), field("unknowns", unknowns);
    field("noise_sources", noise_sources), field("seed", seed), field("fmax", fmax);
    field("fmin", fmin), field("noise_scale", noise_scale), field("input", input);
    field("input_unit", input_unit);
  }
};

struct Findings {
  RunFacts run;
  std::vector<SignalFinding> signals;
  std::optional<double> contributions_time;  ///< of the signals' contributions
  std::vector<MeasureFinding> measures;
  std::vector<JitterFinding> jitter;
  std::vector<SpectrumFinding> spectra;
  std::optional<SweepFinding> sweep;
  std::vector<ProbitFinding> probits;
  std::optional<ChaosFinding> chaos;
  std::vector<ConstraintFinding> constraints;

  void fields(auto& field) {
    field("run", run), field("signals", signals), field("contributions_time", contributions_time);
    field("measures", measures), field("jitter", jitter), field("spectra", spectra);
    field("sweep", sweep), field("probits", probits), field("chaos", chaos);
    field("constraints", constraints);
  }
};

}  // namespace hiss::results
