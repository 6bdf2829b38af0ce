// Takes any bytes as a raw file. What is accepted must be safe to index, and fit to be written.
#include <sstream>

#include "fuzz/target.hpp"
#include "results/files/csv.hpp"
#include "results/files/raw_layout.hpp"
#include "results/files/result_file.hpp"

namespace hiss::fuzz {
namespace {

void require_whole(const results::Result& result) {
  const auto require_series = [&](const results::Series& series) {
    require(series.empty() || series.size() == result.time.size());
  };
  for (const results::SignalResult& signal : result.signals) {
    require(signal.nominal.size() == result.time.size());
    require(signal.quantiles.empty() || signal.quantiles.size() == result.quantile_levels.size());
    require_series(signal.mean);
    require_series(signal.sigma);
    for (const results::Series& series : signal.quantiles) require_series(series);
    for (const results::Series& series : signal.paths) require_series(series);
  }
  for (const results::Table& table : result.tables) {
    for (const results::Column& column : table.columns) {
      require(column.values.size() == table.columns.front().values.size());
      require(table.row_labels.empty() || table.row_labels.size() == column.values.size());
    }
  }
}

}  // namespace

void try_input(std::string_view bytes) {
  results::Result result;
  try {
    result = results::parse_result(bytes);
  } catch (const results::FileError&) {
    return;
  }
  require_whole(result);
  std::ostringstream written;
  results::raw::write_plots(result, written);
  results::write_csv(result, written);
  for (const results::Table& table : result.tables) results::write_csv(table, written);
}

}  // namespace hiss::fuzz
