// A picture is painted into memory first, so that a failure never leaves half a file.
#include "gui/panels/export.hpp"

#include <ostream>

#include <QBuffer>
#include <QImage>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "results/files/atomic_file.hpp"
#include "results/files/result_file.hpp"

namespace hiss::gui {
namespace {

constexpr int canvas_dpi = 96;

[[noreturn]] void cannot_export(const std::filesystem::path& file, const std::string& reason) {
  throw results::FileError("cannot write " + file.string() + ": " + reason);
}

void paint_canvas(Canvas& canvas, QPaintDevice& device, double magnification = 1) {
  QPainter painter(&device);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
  canvas.render(&painter, QRectF({}, canvas.sceneRect().size() * magnification),
                canvas.sceneRect());
}

results::Result excerpt(const Source& source, const Selection& selection,
                        std::optional<Range> time) {
  const results::Result& whole = *source.result;
  const Range range = time.value_or(Range{-INFINITY, INFINITY});
  const auto first = std::ranges::lower_bound(whole.time, range.low) - whole.time.begin();
  const auto end = std::ranges::upper_bound(whole.time, range.high) - whole.time.begin();
  const auto cut = [&](results::Series& series) {
    if (!series.empty()) series = {series.begin() + first, series.begin() + end};
  };
  results::Result part{
      .time = whole.time, .quantile_levels = whole.quantile_levels, .first_path = whole.first_path};
  cut(part.time);
  for (const std::string& name : selection.signals) {
    if (source.signal(name) == nullptr) continue;
    results::SignalResult& signal = part.signals.emplace_back(*source.signal(name));
    for (results::Series* series : {&signal.nominal, &signal.mean, &signal.sigma}) cut(*series);
    std::ranges::for_each(signal.quantiles, cut);
    std::ranges::for_each(signal.paths, cut);
  }
  return part;
}

}  // namespace

void export_picture(Canvas& canvas, const std::filesystem::path& file, double magnification) {
  const QString extension = QString::fromStdString(file.extension()).toLower();
  const QSize size = canvas.sceneRect().size().toSize();
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  if (extension == ".png") {
    QImage image(size * magnification, QImage::Format_RGB32);
    if (image.isNull()) cannot_export(file, "the picture is too large");
    paint_canvas(canvas, image, magnification);
    if (!image.save(&buffer, "PNG")) cannot_export(file, "the picture cannot be encoded");
  } else if (extension == ".svg") {
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(canvas_dpi);
    svg.setSize(size);
    svg.setViewBox(QRect({}, size));
    svg.setTitle("hiss");
    paint_canvas(canvas, svg);
  } else if (extension == ".pdf") {
    QPdfWriter pdf(&buffer);
    pdf.setCreator("hiss");
    pdf.setResolution(canvas_dpi);
    pdf.setPageSize(
        QPageSize(QSizeF(size) / canvas_dpi, QPageSize::Inch, "", QPageSize::ExactMatch));
    pdf.setPageMargins({});
    paint_canvas(canvas, pdf);
  } else {
    cannot_export(file, "the name must end in .png, .svg, .pdf or .csv");
  }
  results::replace_file(
      file, [&](std::ostream& stream) { stream.write(buffer.data().data(), buffer.size()); });
}

const Source& export_csv(Sources sources, const Selection& selection, std::optional<Range> time,
                         const std::filesystem::path& file) {
  const bool has_signals = !selection.views.empty() || selection.distribution_at;
  if (selection.tables.size() + (has_signals ? 1 : 0) > 1) {
    cannot_export(file, "a CSV file holds either signals or one table");
  }
  for (const Source& source : sources) {
    if (selection.tables.empty()) {
      const results::Result part = excerpt(source, selection, time);
      if (part.signals.empty()) continue;
      results::write_result(part, file);
      return source;
    }
    if (const results::Table* table = find_table(*source.result, selection.tables.front())) {
      results::write_table_csv(*table, file);
      return source;
    }
  }
  cannot_export(file, "nothing is shown");
}

}  // namespace hiss::gui
