// How far the lanes of a block lie apart over a run, and how that differs between two runs on the
// same Brownian paths.
#pragma once

#include <optional>

#include "numeric/lanes.hpp"
#include "results/intervals.hpp"

namespace hiss::analysis {

/// The squared difference of each lane from the next, summed over time. Unlike deviations from the
/// noise-free run, these hold no truncation error that the lanes share.
struct Spread {
  void add(const numeric::Lanes& value, double weight = 1);

  numeric::Lanes squares{};
  double level = 0;  ///< the same sum for the value itself
};

struct Spreads {
  Spread base, other;
};

/// Sums two runs at the same times, as far as they keep in phase. Oscillators that have slipped
/// apart feel the same noise at different points of their cycle, and can no longer be compared.
class PairedSpreads {
 public:
  void add(const numeric::Lanes& base, const numeric::Lanes& other);
  [[nodiscard]] const Spreads& in_phase() const { return in_phase_; }

 private:
  Spreads all_, in_phase_;
  results::SampleMoments waveform_;
  double apart_ = 0;  ///< the squared difference of the runs, summed
};

/// The other run's sigma over the base run's, less 1, as far as the `sound` lanes can tell; nothing
/// for a signal without noise.
std::optional<double> shift_of(const Spreads& spreads, numeric::LaneMask sound);

}  // namespace hiss::analysis
