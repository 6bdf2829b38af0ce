// Looking things up in the open results.
#include "gui/panels/selection.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "results/files/result_file.hpp"

namespace hiss::gui {
namespace {

double peak_sigma(const results::SignalResult& signal) {
  return signal.sigma.empty() ? 0 : std::ranges::max(signal.sigma);
}

}  // namespace

const results::SignalResult* Source::signal(const std::string& name) const {
  const auto found = std::ranges::find(result->signals, name, &results::SignalResult::name);
  return found == result->signals.end() ? nullptr : &*found;
}

QStringList Source::warnings() const {
  const auto found = result->settings.find("warnings");
  if (found == result->settings.end()) return {};
  return QString::fromStdString(found->second).split('\n', Qt::SkipEmptyParts);
}

Data Source::share(const results::Series& series) const {
  return series.empty() ? nullptr : Data(result, &series);
}

Source load_source(const std::filesystem::path& file) {
  auto result = std::make_shared<const results::Result>(results::read_result(file));
  return {QString::fromStdString(file.filename()),
          std::filesystem::absolute(file).lexically_normal(), std::move(result)};
}

void label_sources(std::span<Source> sources) {
  for (Source& source : sources) {
    const std::filesystem::path name = source.origin.filename();
    const auto namesakes = std::ranges::count_if(
        sources, [&](const Source& other) { return other.origin.filename() == name; });
    source.label = QString::fromStdString(
        namesakes > 1 ? source.origin.parent_path().filename() / name : name);
  }
}

QString Band::label() const {
  if (kind == Kind::sigma) return QString("±%1σ").arg(level);
  return QString("%1% of paths").arg(100 * level);
}

std::optional<std::pair<std::size_t, std::size_t>> enclosing_quantiles(
    const results::Result& result, double share) {
  const std::vector<double>& levels = result.quantile_levels;
  const auto index_of = [&](double wanted) -> std::size_t {
    const auto is_it = [&](double level) { return std::abs(level - wanted) < 1e-9; };
    return std::ranges::find_if(levels, is_it) - levels.begin();
  };
  const std::pair indices{index_of((1 - share) / 2), index_of((1 + share) / 2)};
  if (indices.first >= indices.second || indices.second == levels.size()) return std::nullopt;
  return indices;
}

std::vector<Band> quantile_bands(Sources sources) {
  std::vector<Band> bands;
  for (const Source& source : sources) {
    const auto has_quantiles = [](const auto& signal) { return !signal.quantiles.empty(); };
    if (std::ranges::none_of(source.result->signals, has_quantiles)) continue;
    for (const double level : source.result->quantile_levels) {
      const Band band{Band::Kind::quantiles, 2 * level - 1};
      const bool is_new = std::ranges::count(bands, band.label(), &Band::label) == 0;
      if (is_new && enclosing_quantiles(*source.result, band.level)) bands.push_back(band);
    }
  }
  std::ranges::sort(bands, {}, &Band::level);
  return bands;
}

const results::Table* find_table(const results::Result& result, const TableKey& key) {
  const auto found = std::ranges::find_if(result.tables, [&](const results::Table& table) {
    return table.kind == key.kind && table.subject == key.subject;
  });
  return found == result.tables.end() ? nullptr : &*found;
}

std::vector<std::string> signal_names(Sources sources) {
  std::vector<std::string> names;
  std::unordered_set<std::string> seen;
  for (const Source& source : sources) {
    for (const results::SignalResult& signal : source.result->signals) {
      if (seen.insert(signal.name).second) names.push_back(signal.name);
    }
  }
  return names;
}

std::vector<std::string> default_signals(Sources sources) {
  constexpr std::size_t few = 2;
  std::vector<std::string> names;
  for (const Source& source : sources) {
    std::vector<double> peaks(source.result->signals.size());
    std::ranges::transform(source.result->signals, peaks.begin(), peak_sigma);
    if (peaks.empty()) continue;
    std::vector<double> loudest(std::min(few, peaks.size()));
    std::ranges::partial_sort_copy(peaks, loudest, std::greater());
    for (std::size_t k = 0; k < peaks.size(); ++k) {
      // The sigma of a node that a source holds is rounding error.
      if (peaks[k] >= loudest.back() && peaks[k] > 1e-7 * loudest.front())
        names.push_back(source.result->signals[k].name);
    }
    if (!names.empty()) break;
  }
  if (names.empty()) names = signal_names(sources);
  names.resize(std::min(names.size(), few));
  return names;
}

}  // namespace hiss::gui
