// What is shown, as a picture or as numbers. Both functions throw results::FileError.
#pragma once

#include <filesystem>
#include <optional>

#include "gui/chart/canvas.hpp"
#include "gui/panels/selection.hpp"

namespace hiss::gui {

/// PNG, SVG or PDF, by the extension. A PNG has `magnification` pixels for each of the canvas.
void export_picture(Canvas& canvas, const std::filesystem::path& file, double magnification = 1);

/// The selected signals within a range of time, or else the one selected table. Results have
/// different steps, so it takes the first that has any of them, and returns that one.
const Source& export_csv(Sources sources, const Selection& selection, std::optional<Range> time,
                         const std::filesystem::path& file);

}  // namespace hiss::gui
