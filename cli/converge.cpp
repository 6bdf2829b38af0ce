// hiss converge
#include <unistd.h>

#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "analysis/convergence/convergence.hpp"
#include "cli/printing.hpp"
#include "cli/siblings.hpp"
#include "netlist/number.hpp"
#include "results/files/result_file.hpp"

namespace hiss::cli {
namespace {

namespace fs = std::filesystem;
using analysis::ConvergenceStudy;

bool is_picture(const fs::path& file) {
  return file.extension() == ".png" || file.extension() == ".svg" || file.extension() == ".pdf";
}

std::string text_of(const ConvergenceStudy& study) {
  std::string text = fmt::format("{}\n  {} paths, against bdf2 at a step of {}\n", study.title,
                                 study.paths, netlist::engineering(study.reference_step, "s"));
  for (const ConvergenceStudy::Signal& signal : study.signals) {
    std::vector<std::vector<std::string>> rows{{"step"}};
    for (const double step : study.steps) rows.push_back({netlist::engineering(step, "s", 3)});
    for (const ConvergenceStudy::Curve& curve : signal.curves) {
      rows[0].insert(rows[0].end(), {std::string(name_of(curve.method)), "order"});
      for (std::size_t level = 0; level < study.steps.size(); ++level) {
        const double order = level > 0 ? curve.order(level) : NAN;
        rows[level + 1].push_back(netlist::engineering(curve.errors[level], signal.unit, 3));
        rows[level + 1].push_back(std::isfinite(order) ? fmt::format("{:.2f}", order) : "");
      }
    }
    text += fmt::format("\nStrong error of {}:\n{}", signal.name, summary::table_text(rows));
  }
  return text;
}

nlohmann::ordered_json json_of(const ConvergenceStudy& study) {
  nlohmann::ordered_json json{{"title", study.title},
                              {"paths", study.paths},
                              {"reference_step", study.reference_step},
                              {"steps", study.steps}};
  for (const ConvergenceStudy::Signal& signal : study.signals) {
    for (const ConvergenceStudy::Curve& curve : signal.curves) {
      std::vector<double> orders;
      for (std::size_t level = 1; level < study.steps.size(); ++level)
        orders.push_back(curve.order(level));
      json["signals"][signal.name][std::string(name_of(curve.method))] = {{"errors", curve.errors},
                                                                          {"orders", orders}};
    }
  }
  return json;
}

/// The viewer draws it, from a result file in a folder of our own.
void draw(const results::Result& result, const fs::path& picture) {
  std::string folder = (fs::temp_directory_path() / "hiss-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr) throw results::FileError("cannot make a temporary folder");
  const fs::path table = fs::path(folder) / "convergence.raw";
  results::write_result(result, table);
  const int status =
      run_sibling(viewer, {"plot", table.string(), "-o", fs::absolute(picture).string()});
  fs::remove_all(folder);
  if (status != 0) throw results::FileError(fmt::format("{} could not be drawn", picture.string()));
}

}  // namespace

int converge(const Context& context) {
  const Request& request = context.request;
  for (const fs::path& file : request.outputs) {
    if (!is_picture(file) && !results::format_of(file)) {
      throw results::FileError(
          fmt::format("{}: the name must end in .png, .svg, .pdf, .raw or .csv", file.string()));
    }
    if (is_picture(file)) locate_sibling(viewer);
    require_usable_output(context, file);
  }
  const ConvergenceStudy study = analysis::study_convergence(
      context.deck, request.options, request.levels, context.host, context.console.diagnostics());
  context.console.flush();
  request.json ? print_json(context, json_of(study)) : print_text(text_of(study));
  for (const fs::path& file : request.outputs) {
    is_picture(file) ? draw(study.as_result(), file)
                     : results::write_result(study.as_result(), file);
  }
  return done;
}

}  // namespace hiss::cli
