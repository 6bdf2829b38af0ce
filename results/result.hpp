// What a run leaves behind: the content of a result file.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "results/findings.hpp"

namespace hiss::results {

/// One value for each time of the result.
using Series = std::vector<double>;

/// Any series but `nominal` may be empty: a noise-free run has no statistics, and a run without
/// sampling has no paths.
struct SignalResult {
  std::string name;  ///< v(out), v(a,b), i(l1)
  std::string unit;  ///< V or A
  Series nominal, mean, sigma;
  std::vector<Series> quantiles;  ///< one for each of `Result::quantile_levels`
  std::vector<Series> paths;      ///< path `Result::first_path` and those after it
};

struct Column {
  std::string name;
  std::string unit;
  std::vector<double> values;
};

/// A result that is not a signal against time, such as a histogram or a spectrum. The first column
/// is the abscissa; all columns have one length.
struct Table {
  std::string kind;     ///< one lower-case word; docs/formats.md lists them
  std::string subject;  ///< the signal or measurement that it is about
  std::vector<Column> columns;
  std::vector<std::string> row_labels;  ///< empty, or a name for each row
};

struct Result {
  std::string title;
  std::map<std::string, std::string> settings;  ///< version, deck, seed, paths, method, fmax...
  Series time;
  std::vector<double> quantile_levels;  ///< ascending, between 0 and 1
  std::int64_t first_path = 0;
  std::vector<SignalResult> signals;
  std::vector<Table> tables;
  std::optional<Findings> findings;  ///< none in a file of version 0.1, or of another simulator

  /// Null if there is none.
  [[nodiscard]] const Table* table(std::string_view kind, std::string_view subject) const {
    for (const Table& one : tables) {
      if (one.kind == kind && one.subject == subject) return &one;
    }
    return nullptr;
  }
};

}  // namespace hiss::results
