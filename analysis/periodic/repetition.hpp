// After which time the slopes and the noise of the noise-free run repeat. That is read off the run,
// so it holds for dividers and for expressions of time, and passes over sources that change no
// slope.
#pragma once

#include "analysis/periodic/response.hpp"

namespace hiss::analysis {

struct Repetition {
  double period = 0;
  double miss = 0;  ///< of the slope that repeats worst, as a share of its variation

  [[nodiscard]] bool is_close() const { return miss < 0.1; }
};

/// The earliest time from which slopes can be had, and count.
double earliest_slopes(const ResponseSetting& setting);

/// Whether no source moves between the two times.
bool sources_rest(const mna::Equations& equations, double from, double to);

/// How much the slopes vary in the last part of the run, as a share of their size.
double late_variation(const ResponseSetting& setting);

/// The periods of the sources and of expressions of time, with their multiples. They ascend.
std::vector<double> driven_periods(const ResponseSetting& setting);

/// The first of the periods after which the slopes repeat just before `end`, or else the one that
/// comes nearest. Nothing if none comes near, or the run does not hold any twice.
std::optional<Repetition> repetition_among(const ResponseSetting& setting,
                                           std::span<const double> periods, double end);

/// The middle of a long step near that time, and before it by no more than `reach`.
double quiet_time_before(const solver::Trajectory& path, double time, double reach);

}  // namespace hiss::analysis
