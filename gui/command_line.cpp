// The only file of the viewer that includes CLI11.
#include "gui/command_line.hpp"

#include <CLI/CLI.hpp>

#include "netlist/number.hpp"

namespace hiss::gui {
namespace {

constexpr const char* view_example = R"(Examples:
  hiss view amplifier.cir                     run a deck from the window
  hiss view amplifier.hiss.raw ngspice.raw    lay another simulator's transient over a result)";

constexpr const char* plot_example = R"(Views:
  waveform, deviation, sigma      signals against time
  distribution                    the histogram across paths at one time
  histogram, values, spectrum, jitter, phase-noise, probit, sweep, contributions,
  subcircuits, mechanisms, noise-parts, likeliest, sobol,
  coefficients, convergence       the analyses that the result holds

Examples:
  hiss plot ring.hiss.raw -o ring.png
  hiss plot ring.hiss.raw -o edge.pdf --signal 'v(out)' --band 95% --from 40n --to 42n
  hiss plot ring.hiss.raw -o jitter.svg --view jitter,phase-noise)";

Band band_named(const std::string& text) {
  for (const auto& [suffix, kind] : {std::pair{std::string("sigma"), Band::Kind::sigma},
                                     std::pair{std::string("%"), Band::Kind::quantiles}}) {
    if (!text.ends_with(suffix)) continue;
    const double level = QString::fromStdString(text).chopped(suffix.size()).toDouble();
    if (level > 0 && level < 100) return {kind, kind == Band::Kind::sigma ? level : level / 100};
  }
  throw UsageError("--band takes a level such as 3sigma or 95%, not '" + text + "'");
}

QSize size_named(const std::string& text) {
  const QString both = QString::fromStdString(text);
  const QSize size(both.section('x', 0, 0).toInt(), both.section('x', 1).toInt());
  if (size.expandedTo({300, 200}).boundedTo({8000, 8000}) == size) return size;
  throw UsageError("--size takes WIDTHxHEIGHT from 300x200 to 8000x8000, not '" + text + "'");
}

Layers layers_named(const std::vector<std::string>& names) {
  const auto has = [&](const char* name) { return std::ranges::count(names, name) > 0; };
  return {has("nominal"), has("mean"), has("paths"), has("band")};
}

void add_plot_options(CLI::App& app, PlotOptions& options) {
  const auto add_text = [&](const std::string& name, const std::string& type,
                            const std::string& help,
                            const std::function<void(const std::string&)>& take) {
    app.add_option_function<std::string>(name, take, help)->type_name(type);
  };
  const auto add_number = [&](const std::string& name, std::optional<double>& value,
                              const std::string& help) {
    add_text(name, "T", help, [name, &value](const std::string& text) {
      value = netlist::parse_number(text);
      if (!value) throw UsageError(name + " takes a number, not '" + text + "'");
    });
  };

  app.add_option("RESULT", options.results, "Raw files; several are laid over each other")
      ->required()
      ->type_name("");
  app.add_option("-o,--output", options.outputs, "A .png, .svg, .pdf or .csv file; repeatable")
      ->required()
      ->allow_extra_args(false)
      ->type_name("FILE");
  app.add_option("-s,--signal", options.signals,
                 "A signal or measurement; repeatable (default: the two with the most noise)")
      ->allow_extra_args(false)
      ->type_name("NAME");
  app.add_option("--view", options.views, "Views, stacked (default: waveform,deviation)")
      ->allow_extra_args(false)
      ->delimiter(',')
      ->type_name("LIST");
  add_text("--band", "LEVEL", "Such as 2sigma, or 95% between quantiles (default: 3sigma)",
           [&](const std::string& text) { options.band = band_named(text); });
  app.add_option_function<std::vector<std::string>>(
         "--layers", [&](const auto& names) { options.layers = layers_named(names); },
         "Some of nominal,mean,paths,band (default: all)")
      ->allow_extra_args(false)
      ->delimiter(',')
      ->type_name("LIST")
      ->check(CLI::IsMember({"nominal", "mean", "paths", "band"}).description(""));
  app.add_flag("--together", options.together, "Signals of one unit share a pane");
  add_number("--from", options.from, "Start of the horizontal axis, such as 10n");
  add_number("--to", options.to, "End of the horizontal axis");
  add_number("--at", options.at, "Time of the distribution (default: the end)");
  add_text("--title", "TEXT", "In the place of the deck's title",
           [&](const std::string& text) { options.title = text; });
  add_text("--size", "WxH", "In pixels (default: 1000 wide, and as tall as the panes need)",
           [&](const std::string& text) { options.size = size_named(text); });
  add_text("--magnify", "X", "Pixels of a PNG for each pixel of the layout (default: 1)",
           [&](const std::string& text) {
             options.magnification = netlist::parse_number(text).value_or(0);
             if (options.magnification >= 0.5 && options.magnification <= 8) return;
             throw UsageError("--magnify takes a number from 0.5 to 8, not '" + text + "'");
           });
}

}  // namespace

Command parse_command(std::vector<std::string> arguments, std::ostream& out) {
  const bool is_plot = !arguments.empty() && arguments.front() == "plot";
  if (is_plot || (!arguments.empty() && arguments.front() == "view"))
    arguments.erase(arguments.begin());

  CLI::App app(is_plot ? "Draw results as PNG, SVG or PDF, with no display."
                       : "Open results, or a deck to run, in a window.",
               is_plot ? "hiss plot" : "hiss view");
  app.footer(is_plot ? plot_example : view_example);
  app.get_formatter()->column_width(26);
  ViewOptions view;
  PlotOptions picture;
  if (is_plot) {
    add_plot_options(app, picture);
  } else {
    app.add_option("FILE", view.files, "Raw files of hiss, ngspice or LTspice, or a deck")
        ->type_name("")
        ->check(CLI::Validator(CLI::ExistingFile).description(""));
  }

  try {
    std::ranges::reverse(arguments);  // as CLI11 wants them
    app.parse(arguments);
  } catch (const CLI::CallForHelp&) {
    out << app.help();
    return Answered();
  } catch (const CLI::ParseError& error) {
    throw UsageError(std::string(error.what()) + "; see " + app.get_name() + " --help");
  }
  return is_plot ? Command(picture) : Command(view);
}

}  // namespace hiss::gui
