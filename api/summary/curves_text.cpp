#include "api/summary/curves_text.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include <fmt/core.h>

#include "api/summary/figures.hpp"
#include "netlist/number.hpp"

namespace hiss::summary {
namespace {

using netlist::engineering;
using results::Estimate;
using results::Table;

std::string band_text(results::Interval band) {
  return fmt::format("{} to {}", engineering(band.low, "Hz"), engineering(band.high, "Hz"));
}

std::string decimals_text(const Estimate& estimate, std::string_view unit) {
  std::string text = fmt::format("{:.2f} {}", estimate.value, unit);
  if (estimate.interval)
    text += fmt::format(" ({:.2f} to {:.2f})", estimate.interval->low, estimate.interval->high);
  return text;
}

bool is_curve(const Table* table) {
  return table != nullptr && table->columns.size() >= 2 && !table->columns[0].values.empty();
}

/// Paths give the lowest offset with its interval, and the linearised circuit each power of ten.
std::vector<std::string> phase_noise_lines(const Table& table, std::optional<double> error) {
  const auto at = [&](int column, std::size_t row) { return table.columns[column].values[row]; };
  if (table.columns.size() >= 4) {
    return {fmt::format(
        "{:.1f} dBc/Hz ({:.1f} to {:.1f}) at an offset of {}{}", at(1, 0), at(2, 0), at(3, 0),
        engineering(at(0, 0), "Hz"),
        error ? fmt::format(", systematic error {:+.2f} dB", 20 * std::log10(1 + *error)) : "")};
  }
  std::vector<std::string> lines;
  double last = -INFINITY;
  for (std::size_t row = 0; row < table.columns[0].values.size(); ++row) {
    const double decade = std::log10(at(0, row));
    if (std::abs(decade - std::round(decade)) > 1e-6 || std::round(decade) == last) continue;
    last = std::round(decade);
    lines.push_back(
        fmt::format("{:6.1f} dBc/Hz at {}", at(1, row), engineering(at(0, row), "Hz", 3)));
  }
  return lines;
}

}  // namespace

std::string jitter_text(const results::JitterFinding& jitter, const results::Result& result) {
  if (!jitter.cycles) return "";
  const double period = jitter.cycles->period;
  std::string text = fmt::format("jitter of {}: {} cycles of {} ({}) without noise\n", jitter.name,
                                 jitter.cycles->count, engineering(period, "s", 6),
                                 engineering(1 / period, "Hz", 6));
  if (!jitter.figures) return text;
  const results::JitterFinding::Figures& figures = *jitter.figures;
  const auto line = [&](const std::string& label, const std::string& content) {
    text += fmt::format("  {:<17} {}\n", label, content);
  };
  line("period", figures.period.interval ? estimate_text(figures.period, "s")
                                         : engineering(figures.period.value, "s", 6));
  line("period jitter", estimate_text(figures.period_jitter, "s"));
  line("cycle to cycle", estimate_text(figures.cycle_to_cycle, "s"));
  if (const Table* table = result.table("jitter", jitter.name); is_curve(table))
    line(fmt::format("over {} cycles", table->columns[0].values.back()),
         estimate_text(figures.accumulated, "s"));
  if (const auto& total = figures.total) {
    line("total jitter", fmt::format("{} at a bit error rate of {:g}",
                                     estimate_text(total->total, "s"), total->error_rate));
    line("  random", estimate_text(total->random, "s") + " rms");
    line("  deterministic",
         fmt::format("{} peak to peak{}", engineering(total->deterministic, "s", 3),
                     total->resolution > 0.1 * total->deterministic
                         ? ", resolved to about " + engineering(total->resolution, "s", 2)
                         : ""));
  }
  if (const Table* table = result.table("phase_noise", jitter.name); is_curve(table)) {
    std::string label = "phase noise";
    for (const std::string& content : phase_noise_lines(*table, figures.phase_noise_error))
      line(std::exchange(label, ""), content);
  }
  if (const auto& in_band = figures.phase_jitter)
    line("phase jitter",
         fmt::format("{}, or {}, from {}", estimate_text(*in_band, "s"),
                     engineering(2 * std::numbers::pi * in_band->value / period, "rad", 3),
                     band_text(figures.band)));
  return text + shares_text(jitter.contributions, "shares of the period jitter") +
         shares_text(jitter.band_contributions, "shares of the phase jitter");
}

std::string spectrum_text(const results::SpectrumFinding& spectrum, const results::RunFacts& run) {
  if (!spectrum.rms && !spectrum.band_rms) return "";
  std::string text =
      fmt::format("spectrum of {}: {}\n", spectrum.name, band_text(spectrum.coverage));
  const auto line = [&](const std::string& label, const std::string& content) {
    text += fmt::format("  {:<9} {}\n", label, content);
  };
  if (spectrum.rms) line("rms", estimate_text(*spectrum.rms, spectrum.unit));
  if (spectrum.band_rms)
    line("in band",
         estimate_text(*spectrum.band_rms, spectrum.unit) + ", from " + band_text(spectrum.band));
  if (spectrum.a_weighted)
    line("weighted", estimate_text(*spectrum.a_weighted, spectrum.unit) + ", by the A curve");
  if (spectrum.input && spectrum.input->noise) {
    const double shift = spectrum.input_shift;
    line("at " + run.input, estimate_text(*spectrum.input->noise, run.input_unit) +
                                " in that band" +
                                (shift != 0 ? ", moved by " + engineering(shift, "Hz") : ""));
  }
  if (const auto& conversion = spectrum.conversion) {
    const std::string amplitude = engineering(conversion->amplitude, spectrum.unit);
    line("sine", conversion->frequency > 0
                     ? amplitude + " at " + engineering(conversion->frequency, "Hz", 6)
                     : "none; one of " + amplitude + " without distortion stands in");
    line("SNR", decimals_text(conversion->snr, "dB"));
    line("SINAD", decimals_text(conversion->sinad, "dB"));
    line("ENOB", decimals_text(conversion->enob, "bits"));
  }
  return text + shares_text(spectrum.contributions);
}

}  // namespace hiss::summary
