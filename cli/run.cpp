// hiss run
#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "analysis/simulate.hpp"
#include "cli/printing.hpp"
#include "mna/compiled/library.hpp"
#include "netlist/text.hpp"
#include "results/files/atomic_file.hpp"
#include "results/files/result_file.hpp"

namespace hiss::cli {
namespace {

namespace fs = std::filesystem;

bool is_device(const fs::path& file) {
  std::error_code ignored;
  return fs::is_other(file, ignored);
}

std::vector<fs::path> outputs_of(const Context& context) {
  std::vector<fs::path> outputs = context.request.outputs;
  if (outputs.empty()) outputs.push_back(context.request.deck.stem() += ".hiss.raw");
  for (const fs::path& file : outputs) {
    if (!results::format_of(file) && !is_device(file)) {
      throw results::FileError(
          fmt::format("{}: the name of an output must end in .raw or .csv", file.string()));
    }
    require_usable_output(context, file);
  }
  const fs::path& values = context.request.values_file;
  if (values.empty()) return outputs;
  require_usable_output(context, values);
  const auto resolved = [](const fs::path& file) {
    return fs::weakly_canonical(fs::absolute(file));
  };
  if (!is_device(values) && std::ranges::count(outputs, resolved(values), resolved) > 0)
    throw results::FileError(
        fmt::format("{} cannot hold both the result and --values", values.string()));
  return outputs;
}

analysis::Options with_checkpoint(analysis::Options options, const fs::path& output) {
  if (is_device(output)) return options;
  options.checkpoint = fs::path(output) += ".checkpoint";
  if (options.resume && results::format_of(output) == results::FileFormat::raw &&
      fs::exists(output) && !fs::exists(options.checkpoint)) {
    options.earlier_fingerprint = results::read_result(output).settings["fingerprint"];
  }
  return options;
}

/// A file that cannot be written does not keep the others from being written.
std::vector<std::string> write_outputs(const Context& context, const std::vector<fs::path>& outputs,
                                       analysis::Outcome& outcome) {
  netlist::Diagnostics& diagnostics = context.console.diagnostics();
  std::vector<std::string> written;
  const auto write = [&](const fs::path& file, const auto& writer) {
    try {
      writer();
      written.push_back(file.string());
    } catch (const results::FileError& fault) {
      diagnostics.error({}, fault.what());
      outcome.status = analysis::Status::failed;
    }
  };
  for (const fs::path& file : outputs)
    write(file, [&] { results::write_result(outcome.result, file); });
  if (const fs::path& file = context.request.values_file; !file.empty()) {
    const auto values = std::ranges::find(outcome.result.tables, "values", &results::Table::kind);
    if (values != outcome.result.tables.end()) {
      write(file, [&] { results::write_table_csv(*values, file); });
    } else {
      diagnostics.warning(
          {},
          fmt::format("{} is not written, as no path was measured; add a .measure", file.string()));
    }
  }
  return written;
}

int status_of(analysis::Status status) {
  return std::array{done, simulation_failed, bad_input, interrupted}.at(static_cast<int>(status));
}

}  // namespace

void require_usable_output(const Context& context, const fs::path& file) {
  for (const netlist::SourceFile* source : mna::all_files_of(context.deck)) {
    std::error_code ignored;
    if (fs::equivalent(file, source->name, ignored)) {
      throw results::FileError(
          fmt::format("{} is part of the deck, and is not overwritten", file.string()));
    }
  }
  results::require_writable(file);
}

int run(const Context& context) {
  netlist::Diagnostics& diagnostics = context.console.diagnostics();
  if (!context.host.is_first_rank())
    return status_of(
        analysis::simulate(context.deck, context.request.options, context.host, diagnostics)
            .status);

  const std::vector<fs::path> outputs = outputs_of(context);
  analysis::Outcome outcome =
      analysis::simulate(context.deck, with_checkpoint(context.request.options, outputs.front()),
                         context.host, diagnostics);

  // The start of a noise-free run is worth seeing if the run failed there, but not an older result.
  const bool was_cut = outcome.status == analysis::Status::interrupted;
  const bool is_worth_writing =
      outcome.has_result() && !(was_cut && outcome.findings().run.paths == 0);
  const std::vector<std::string> written =
      is_worth_writing ? write_outputs(context, outputs, outcome) : std::vector<std::string>{};
  if (was_cut) {
    diagnostics.note({},
                     is_worth_writing
                         ? fmt::format("interrupted after {} paths{}", outcome.findings().run.paths,
                                       outcome.has_checkpoint
                                           ? "; the same command with --resume goes on from there"
                                           : "")
                         : "interrupted before any path was done; nothing is written");
  }
  context.console.flush();

  if (context.request.json) {
    nlohmann::ordered_json json = summary_json(outcome);
    json["outputs"] = written;
    print_json(context, std::move(json));
  } else if (is_worth_writing) {
    print_text(summary_text(outcome));
    if (!written.empty()) print_text("\nWrote " + netlist::listed(written));
  }
  return status_of(outcome.status);
}

}  // namespace hiss::cli
