// What a command says on standard output.
#pragma once

#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "analysis/running/outcome.hpp"
#include "api/summary/summary.hpp"
#include "cli/commands.hpp"

namespace hiss::cli {

/// The findings, with the status and the work that was done.
std::string summary_text(const analysis::Outcome& outcome);
nlohmann::ordered_json summary_json(const analysis::Outcome& outcome);

/// Adds the version, the deck's files and the messages, and prints the whole.
void print_json(const Context& context, nlohmann::ordered_json json);

/// Prints lines that may hold a user's text, with control characters spelt out.
void print_text(const std::string& text);

}  // namespace hiss::cli
