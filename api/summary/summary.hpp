// A result's findings for people and for scripts. The command line, the viewer and the API all
// show these.
#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "results/result.hpp"

namespace hiss::summary {

/// Whole lines, which may hold a user's text. Empty for a result without findings.
std::string text_of(const results::Result& result);

/// docs/command-line.md has the fields. An empty object for a result without findings.
nlohmann::ordered_json json_of(const results::Result& result);

/// Rows of cells as aligned columns, the first to the left and the others to the right.
std::string table_text(const std::vector<std::vector<std::string>>& rows);

/// "12 thermal, 3 shot", or "none".
std::string sources_text(const std::vector<results::RunFacts::SourceCount>& sources);

}  // namespace hiss::summary
