// hiss devices: the parameter tables as Markdown. docs/devices.md is its output.
#include <fmt/core.h>

#include "cli/commands.hpp"
#include "mna/devices/device_types.hpp"
#include "mna/elements.hpp"

namespace hiss::cli {
namespace {

std::string_view range_text(mna::Range range) {
  return std::array{"", "> 0", ">= 0", "0 to 1", "> 0, <= 2", "refused"}.at(
      static_cast<int>(range));
}

void print_table(std::string_view heading, const std::vector<mna::ParameterSpec>& specs) {
  if (specs.empty()) return;
  fmt::print("\n| {} | default | unit | range | meaning |\n|---|---|---|---|---|\n", heading);
  for (const mna::ParameterSpec& spec : specs) {
    fmt::print("| `{}` | {} | {} | {} | {} |\n", spec.names,
               mna::given(spec.fallback) ? fmt::format("{:g}", spec.fallback) : "", spec.unit,
               range_text(spec.range), spec.meaning);
  }
}

}  // namespace

int list_devices() {
  std::vector<mna::ParameterPage> pages = mna::passive_pages();
  pages.push_back(mna::source_page());
  pages.push_back(mna::transmission_line_page());
  for (const mna::DeviceType& type : mna::device_types()) pages.push_back(type.page());

  fmt::print(
      "# Elements and their parameters\n\n"
      "This page is the output of `hiss devices`. Names in one cell mean the same. Where a "
      "parameter has no\n"
      "default, what stands in its place follows the semicolon. Every element also takes `m=` and "
      "`noisy=0`.\n"
      "[netlist.md](netlist.md) has the syntax, and [noise.md](noise.md) the noise laws.\n");
  for (const mna::ParameterPage& page : pages) {
    if (page.title.empty()) continue;
    fmt::print("\n## {}\n", page.title);
    print_table("model parameter", page.model);
    print_table("instance parameter", page.instance);
  }
  return done;
}

}  // namespace hiss::cli
