// SNR, SINAD and effective bits of strobed samples, by the sine fit of IEEE 1241. The frequency is
// fitted once, to the noise-free run.
#pragma once

#include <array>

#include "results/analyses/analyses.hpp"
#include "results/analyses/periodogram.hpp"

namespace hiss::results {

class Tone {
 public:
  /// Of the noise-free run. The request must have a strobe.
  Tone(SpectrumRequest request, std::span<const double> time, std::span<const double> values);

  /// The power that a sine leaves of the samples, in the band if there is one. A path's deviations
  /// from the noise-free run may be given.
  [[nodiscard]] double residue(std::span<const double> deviations = {}) const;

  /// From the rms of the noise, and of all that a sine leaves. Nothing if there is neither a sine
  /// nor a full scale.
  [[nodiscard]] std::optional<Conversion> conversion(const Estimate& noise, const Estimate& residue,
                                                     const Report& report) const;

 private:
  void strobe(std::span<const double> time, std::span<const double> values);
  void find_frequency(const Periodogram& periodogram);
  void set_frequency(double frequency);
  [[nodiscard]] Series less_sine(Series samples) const;

  SpectrumRequest request_;
  double spacing_;
  Series samples_;
  double interpolation_error_ = 0;  ///< rms
  std::optional<Periodogram> periodogram_;
  std::array<Series, 3> basis_;  ///< orthonormal: a constant, and the sine's two phases
  double frequency_ = 0, amplitude_ = 0;
};

}  // namespace hiss::results
