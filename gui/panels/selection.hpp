// The open results, and the user's choice of what to see of them.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <QString>
#include <QStringList>

#include "gui/chart/curve.hpp"
#include "results/result.hpp"

namespace hiss::gui {

struct Source {
  QString label;
  std::filesystem::path origin;  ///< the result file, or the deck that was run
  std::shared_ptr<const results::Result> result;

  /// Null if the result has none.
  [[nodiscard]] const results::SignalResult* signal(const std::string& name) const;
  /// The warnings and errors of the run that made it, one line each.
  [[nodiscard]] QStringList warnings() const;
  /// A series of the result, which it keeps alive; null if it is empty.
  [[nodiscard]] Data share(const results::Series& series) const;
};

using Sources = std::span<const Source>;

/// Throws results::FileError.
Source load_source(const std::filesystem::path& file);

/// Labels sources with their file names, and with their folders too where names repeat.
void label_sources(std::span<Source> sources);

enum class TimeView { waveform, deviation, sigma };

struct Layers {
  bool nominal = true, mean = true, paths = true, band = true;
};

struct Band {
  enum class Kind { sigma, quantiles };

  Kind kind = Kind::sigma;
  double level = 3;  ///< a multiple of sigma, or the share of paths between the two quantiles

  [[nodiscard]] QString label() const;
};

/// The indices of the lower and upper quantile that enclose a share of the paths.
std::optional<std::pair<std::size_t, std::size_t>> enclosing_quantiles(
    const results::Result& result, double share);

/// The bands that the stored quantiles of any source allow, narrowest first.
std::vector<Band> quantile_bands(Sources sources);

struct TableKey {
  std::string kind, subject;

  bool operator==(const TableKey&) const = default;
};

const results::Table* find_table(const results::Result& result, const TableKey& key);

struct Selection {
  std::vector<std::string> signals;
  std::vector<TimeView> views;
  std::optional<double> distribution_at;  ///< s; adds the histogram across paths
  std::vector<TableKey> tables;
  Layers layers;
  Band band;
  bool together = false;  ///< signals of one unit share a panel
};

std::vector<std::string> signal_names(Sources sources);

/// The few signals with the most noise, else the first few.
std::vector<std::string> default_signals(Sources sources);

}  // namespace hiss::gui
