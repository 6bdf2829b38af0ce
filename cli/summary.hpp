// What a command says on standard output.
#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "cli/commands.hpp"
#include "solver/outcome.hpp"

namespace hiss::cli {

std::string summary_text(const Context& context, const solver::Outcome& outcome);
nlohmann::ordered_json summary_json(const Context& context, const solver::Outcome& outcome);

/// Adds the version, the deck's files and the messages, and prints the whole.
void print_json(const Context& context, nlohmann::ordered_json json);

/// Prints lines that may hold a user's text, with control characters spelt out.
void print_text(const std::string& text);

/// Rows of cells as aligned columns, the first to the left and the others to the right.
std::string table_text(const std::vector<std::vector<std::string>>& rows);

/// "12 thermal, 3 shot", or "none".
std::string sources_text(const std::map<std::string, std::int64_t>& by_kind);

}  // namespace hiss::cli
