#include "mna/manual.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "mna/devices/device_types.hpp"
#include "mna/elements/elements.hpp"

namespace hiss::mna {
namespace {

constexpr std::string_view preface = R"(# Elements and their parameters

This page is the output of `hiss devices`. [netlist.md](netlist.md) has the syntax,
[models.md](models.md) the agreement with ngspice, and [noise.md](noise.md) the noise laws.

Names in one cell mean the same. Where a parameter has no default, what stands in its place follows
the semicolon. Every element also takes `m=` and `noisy=0`. A refused parameter is an error. An
ignored one gets a warning unless it has its default, and so does any name that is not listed, but
for ratings and catalogue data such as `vceo` and `mfg`.
)";

std::string_view range_text(Range range) {
  switch (range) {
    case Range::positive: return "> 0";
    case Range::non_negative: return ">= 0";
    case Range::fraction: return "0 to 1";
    case Range::exponent: return "> 0, <= 2";
    case Range::refused: return "refused";
    case Range::ignored: return "ignored";
    case Range::any: break;
  }
  return "";
}

std::string table_text(std::string_view heading, const std::vector<ParameterSpec>& specs) {
  if (specs.empty()) return "";
  std::string text =
      fmt::format("\n| {} | default | unit | range | meaning |\n|---|---|---|---|---|\n", heading);
  for (const ParameterSpec& spec : specs) {
    text += fmt::format("| `{}` | {} | {} | {} | {} |\n", spec.names,
                        given(spec.fallback) ? fmt::format("{:g}", spec.fallback) : "", spec.unit,
                        range_text(spec.range), spec.meaning);
  }
  return text;
}

std::string section_text(std::string_view marks, const ParameterPage& page) {
  return fmt::format("\n{} {}\n{}{}", marks, page.title, table_text("model parameter", page.model),
                     table_text("instance parameter", page.instance));
}

/// That of "MOS transistor, level 1 (M)" is "MOS transistor".
std::string_view family_of(const ParameterPage& page) {
  return page.title.substr(0, page.title.find(", level"));
}

/// Takes out the rows that all pages have, and returns those as a page.
ParameterPage take_shared_rows(std::span<ParameterPage> family) {
  ParameterPage shared = family.front();
  shared.title = family_of(shared);
  for (const auto table : {&ParameterPage::model, &ParameterPage::instance}) {
    const auto has = [table](const ParameterPage& page, const ParameterSpec& row) {
      return std::ranges::count(page.*table, row.names, &ParameterSpec::names) > 0;
    };
    for (const ParameterPage& page : family)
      std::erase_if(shared.*table, [&](const ParameterSpec& row) { return !has(page, row); });
    for (ParameterPage& page : family)
      std::erase_if(page.*table, [&](const ParameterSpec& row) { return has(shared, row); });
  }
  return shared;
}

}  // namespace

std::string parameter_manual() {
  std::vector<ParameterPage> pages = passive_pages();
  pages.push_back(source_page());
  pages.push_back(transmission_line_page());
  for (const DeviceType& type : device_types()) pages.push_back(type.page());
  std::erase_if(pages, [](const ParameterPage& page) { return page.title.empty(); });

  std::string text(preface);
  for (auto first = pages.begin(); first != pages.end();) {
    const auto last = std::find_if(first, pages.end(), [&](const ParameterPage& page) {
      return family_of(page) != family_of(*first);
    });
    const std::span family(first, last);
    text += section_text("##", take_shared_rows(family));
    if (family.size() > 1) {
      for (const ParameterPage& level : family) text += section_text("###", level);
    }
    first = last;
  }
  return text;
}

}  // namespace hiss::mna
