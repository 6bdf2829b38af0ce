// From results and a selection to a figure.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gui/chart/figure.hpp"
#include "gui/panels/selection.hpp"

namespace hiss::gui {

Figure make_figure(Sources sources, const Selection& selection);

/// For each selected signal, or each unit if they are together, a panel for each view.
std::vector<Panel> signal_panels(Sources sources, const Selection& selection);

/// How a signal's deviation is spread across paths, at the step nearest to `time`.
Panel distribution_panel(Sources sources, const std::string& signal, double time);

/// One table, with those of the same kind and subject in other sources laid over it.
std::vector<Panel> table_panels(Sources sources, const TableKey& key);

/// The tables that have panels of their own.
std::vector<TableKey> table_keys(Sources sources);

/// "Phase noise of v(out)".
QString table_title(const TableKey& key);

}  // namespace hiss::gui
