// Which tables the open results have, and which of them share their panels.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "gui/panels/panels.hpp"
#include "gui/panels/sketches.hpp"

namespace hiss::gui {
namespace {

struct TableKind {
  std::string_view name;
  const char* title;
  void (*draw)(const Sketch&);
  bool overlays = false;       ///< several sources share its panels
  std::string_view companion;  ///< the kind of table that is laid over it
};

constexpr std::array table_kinds{
    TableKind{"histogram", "Histogram", draw_histogram, true},
    TableKind{"spectrum", "Noise spectrum", draw_spectrum, true, "small_signal"},
    TableKind{"small_signal", "Small-signal noise", draw_spectrum, true},
    TableKind{"jitter", "Jitter", draw_jitter, true},
    TableKind{"phase_noise", "Phase noise", draw_phase_noise, true},
    TableKind{"probit", "Probability", draw_probit, true, "probit_fit"},
    TableKind{"sweep", "Sweep", draw_sweep, true},
    TableKind{"contributions", "Noise contributions", draw_shares},
    TableKind{"subcircuits", "Noise by subcircuit", draw_shares},
    TableKind{"mechanisms", "Noise by mechanism", draw_shares},
    TableKind{"noise_parts", "Shares by frequency", draw_parts},
    TableKind{"likeliest", "Likeliest path", draw_likeliest},
    TableKind{"sobol", "Sobol indices", draw_shares},
    TableKind{"coefficients", "Chaos coefficients", draw_coefficients},
    TableKind{"convergence", "Convergence", draw_convergence},
    TableKind{"values", "Values by path", draw_each_column},
};

TableKind kind_named(const std::string& name) {
  const auto found = std::ranges::find(table_kinds, name, &TableKind::name);
  return found != table_kinds.end() ? *found : TableKind{name, name.c_str(), draw_each_column};
}

bool is_laid_over_another(const results::Result& result, const results::Table& table) {
  return std::ranges::any_of(table_kinds, [&](const TableKind& kind) {
    return kind.companion == table.kind &&
           find_table(result, {std::string(kind.name), table.subject}) != nullptr;
  });
}

}  // namespace

std::vector<Panel> table_panels(Sources sources, const TableKey& key) {
  const TableKind kind = kind_named(key.kind);
  std::vector<Panel> panels;
  std::size_t drawn = 0;
  for (const Source& source : sources) {
    const results::Table* table = find_table(*source.result, key);
    if (table == nullptr) continue;
    kind.draw({panels, kind.overlays ? 0 : panels.size(), TableView(*table),
               find_table(*source.result, {std::string(kind.companion), key.subject}), drawn++,
               sources.size() > 1 ? " in " + source.label : ""});
  }
  for (Panel& panel : panels) {
    if (panel.traces.empty()) panel.remark = "The table is empty";
  }
  return panels;
}

std::vector<TableKey> table_keys(Sources sources) {
  std::vector<TableKey> keys;
  for (const Source& source : sources) {
    for (const results::Table& table : source.result->tables) {
      TableKey key{table.kind, table.subject};
      if (std::ranges::count(keys, key) > 0 || is_laid_over_another(*source.result, table))
        continue;
      keys.push_back(std::move(key));
    }
  }
  return keys;
}

QString table_title(const TableKey& key) {
  const QString title = kind_named(key.kind).title;
  return key.subject.empty() ? title : title + " of " + QString::fromStdString(key.subject);
}

}  // namespace hiss::gui
