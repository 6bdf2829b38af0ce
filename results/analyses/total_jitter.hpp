// Total jitter as data sheets give it: the deterministic part from peak to peak, and the random
// part out to a bit error rate on either side.
#pragma once

#include "results/analyses/edges.hpp"

namespace hiss::results {

/// How the edges of the noise-free run stand against the ideal clock that fits them best.
struct EdgePattern {
  double peak_to_peak = 0;
  double resolution = 0;  ///< what interpolating between the steps may add to that
};

/// The edges of a data signal may leave out periods of that clock. Of a free oscillator only the
/// later half count, since all else that moves them is its start.
EdgePattern pattern_of(std::span<const double> time, std::span<const double> values,
                       const Clock& clock, bool is_free);

TotalJitter total_jitter(const EdgePattern& pattern, const Estimate& random, double error_rate);

/// The values, less the straight line over the places that fits them best. By default the places
/// are 0, 1, 2 and on.
Series less_best_line(Series values, Series places = {});

/// L(f) as a ratio, from the one-sided density of the timing error.
double phase_noise_of(double timing_density, double period);

}  // namespace hiss::results
