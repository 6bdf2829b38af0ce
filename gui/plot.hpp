// `hiss plot`: the viewer's charts as files, with no window.
#pragma once

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <QSize>

#include "gui/panels/selection.hpp"

namespace hiss::gui {

/// The options ask for something that the results do not hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct PlotOptions {
  std::vector<std::filesystem::path> results, outputs;
  std::vector<std::string> signals;  ///< or the subjects of tables
  std::vector<std::string> views;
  Layers layers;
  Band band;
  bool together = false;
  std::optional<double> from, to, at;
  std::optional<std::string> title;
  std::optional<QSize> size;
  double magnification = 1;
};

/// Returns notes for the user. Throws UsageError and results::FileError.
std::vector<std::string> plot(const PlotOptions& options);

}  // namespace hiss::gui
