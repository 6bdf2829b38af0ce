// Qt Charts draws the series, the grid and the tick labels; the heading and cursors lie over it.
#include "gui/chart/pane.hpp"

#include <QAreaSeries>
#include <QCategoryAxis>
#include <QFontMetricsF>
#include <QGraphicsLayout>
#include <QLineSeries>
#include <QPainter>
#include <QScatterSeries>

namespace hiss::gui {
namespace {

// In pixels.
constexpr double right_margin = 36;
constexpr double tick_label_row = 24;
constexpr double axis_title_row = 16;
constexpr double longest_label = 260;
constexpr double overhang = 2.5;  // where a trace runs while it is out of range

QCategoryAxis* make_axis() {
  auto* axis = new QCategoryAxis;
  axis->setLabelsPosition(QCategoryAxis::AxisLabelsPositionOnValue);
  axis->setRange(0, 1);
  axis->setStartValue(-1);
  axis->setTruncateLabels(false);
  axis->setLabelsFont(chart_font());
  axis->setLabelsColor(Qt::black);
  axis->setLineVisible(false);
  axis->setGridLineColor(QColor(0xE4, 0xE4, 0xE4));
  return axis;
}

void set_ticks(QCategoryAxis& axis, const Scale& scale, const std::vector<Tick>& ticks) {
  for (const QString& label : axis.categoriesLabels()) axis.remove(label);
  axis.setStartValue(-1);
  for (const Tick& tick : ticks) {
    QString markup = tick.label.toHtmlEscaped().replace(' ', QChar::Nbsp);
    while (axis.categoriesLabels().contains(markup)) markup.prepend(QChar::Nbsp);  // they are keys
    axis.append(markup, std::clamp(scale.fraction_of(tick.value), 1e-9, 1 - 1e-9));
  }
}

double widest_label(const std::vector<Tick>& ticks) {
  const QFontMetricsF metrics(chart_font());
  double widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, metrics.horizontalAdvance(tick.label));
  return widest;
}

Range with_margins(Range data, const Axis& axis) {
  if (data.empty()) return data;
  if (axis.includes_zero) data.include({0, 0});
  const bool stands_on_zero = axis.includes_zero && data.low == 0;
  return Scale(data, axis.logarithmic).between(stands_on_zero ? 0 : -axis.margin, 1 + axis.margin);
}

}  // namespace

Pane::Pane(Panel panel) : panel_(std::move(panel)), x_axis_(make_axis()), y_axis_(make_axis()) {
  legend()->hide();
  setBackgroundVisible(false);
  setMargins({});
  layout()->setContentsMargins(0, 0, 0, 0);
  addAxis(x_axis_, Qt::AlignBottom);
  addAxis(y_axis_, Qt::AlignLeft);
  y_axis_->setGridLineVisible(panel_.y.labels.empty());
  for (const Trace& trace : panel_.traces) add_series(trace);
}

void Pane::add_series(const Trace& trace) {
  QAbstractSeries* series = nullptr;
  if (trace.style.is_filled()) {
    auto* area = new QAreaSeries;
    area->setUpperSeries(new QLineSeries(area));
    area->setLowerSeries(new QLineSeries(area));
    area->setPen(pen_of(trace.style));
    area->setBrush(brush_of(trace.style));
    outlines_.push_back({Reducer(trace.curve), Keep::maxima, trace.style, area->upperSeries()});
    outlines_.push_back({Reducer(trace.lower), Keep::minima, trace.style, area->lowerSeries()});
    series = area;
  } else if (trace.style.mark == Style::Mark::points) {
    auto* points = new QScatterSeries;
    points->setMarkerSize(7);
    points->setPen(pen_of(trace.style));
    points->setBrush(brush_of(trace.style));
    outlines_.push_back({Reducer(trace.curve), Keep::both, trace.style, points});
    series = points;
  } else {
    outlines_.push_back({Reducer(trace.curve), Keep::both, trace.style, new QLineSeries});
    series = outlines_.back().series;
  }
  series->setName(trace.name.toHtmlEscaped());
  addSeries(series);
  series->attachAxis(x_axis_);
  series->attachAxis(y_axis_);
}

Range Pane::whole_x() const {
  Range data;
  for (const Outline& outline : outlines_) {
    const Curve& curve = outline.reducer.curve();
    if (curve.size() == 0) continue;
    const auto first =
        panel_.x.logarithmic ? std::ranges::upper_bound(*curve.x, 0.0) : curve.x->begin();
    if (first != curve.x->end()) data.include({*first, curve.x->back()});
  }
  return with_margins(data, panel_.x);
}

void Pane::set_ranges(Range x, std::optional<Range> y) {
  x_ = Scale(x, panel_.x.logarithmic);
  if (!y) {
    const Scale any({}, panel_.y.logarithmic);
    Range visible;
    for (const Outline& outline : outlines_) visible.include(outline.reducer.extent(x_, any));
    y = with_margins(visible, panel_.y);
  }
  y_ = Scale(*y, panel_.y.logarithmic);
}

std::vector<Tick> Pane::x_ticks() const {
  for (int count = static_cast<int>(area_.width() / 70);; --count) {
    std::vector<Tick> ticks = x_.ticks(count, panel_.x.unit);
    if (count <= 3 || ticks.size() * (widest_label(ticks) + 20) <= area_.width()) return ticks;
  }
}

std::vector<Tick> Pane::y_ticks(double height) const {
  if (!panel_.remark.isEmpty()) return {};
  if (panel_.y.labels.empty()) {
    return y_.ticks(std::min(static_cast<int>((height - 50) / 21), 10), panel_.y.unit);
  }
  const QFontMetricsF metrics(chart_font());
  std::vector<Tick> ticks;
  for (const auto& [value, label] : panel_.y.labels) {
    if (value < y_.range().low || value > y_.range().high) continue;
    ticks.push_back({value, metrics.elidedText(label, Qt::ElideMiddle, longest_label)});
  }
  std::ranges::sort(ticks, {}, &Tick::value);
  return ticks;
}

double Pane::label_width(double height) const { return widest_label(y_ticks(height)); }

void Pane::draw(const QRectF& box, double left, bool with_x_title) {
  with_x_title_ = with_x_title;
  const double width = std::max(box.width() - left - right_margin, 20.0);
  legend_ = Legend(panel_, width);
  const double top = legend_.height() + 10;
  const double below = tick_label_row + (with_x_title ? axis_title_row : 0);
  area_ = {left, top, width, std::max(box.height() - top - below, 20.0)};
  setGeometry(box);
  setPlotArea(area_);
  set_ticks(*x_axis_, x_, panel_.remark.isEmpty() ? x_ticks() : std::vector<Tick>());
  set_ticks(*y_axis_, y_, y_ticks(box.height()));
  layout()->invalidate();
  layout()->activate();
  for (const Outline& outline : outlines_) draw_outline(outline);
}

void Pane::draw_outline(const Outline& outline) {
  const int columns = static_cast<int>(area_.width());
  QList<QPointF> points = outline.reducer.polyline(x_, y_, columns, outline.keep);
  if (outline.style.mark == Style::Mark::points) {
    // The ends at which a line would be cut off are no data.
    points.removeIf([](QPointF point) {
      return point.x() <= 0 || point.x() >= 1 || point.y() < 0 || point.y() > 1;
    });
    return outline.series->replace(points);
  }
  QPen pen = pen_of(outline.style);
  if (points.size() > columns) pen.setWidthF(1);  // a wide pen is many times slower
  outline.series->setPen(pen);
  const double margin = overhang / area_.height();
  outline.series->replace(confined(points, {-margin, 1 + margin}));
}

void Pane::paint_annotations(QPainter& painter, const Cursors& cursors) const {
  const QRectF frame = area();
  // Qt's SVG cannot clip, so what runs outside the frame is painted over.
  for (const double edge : {frame.top() - 2 * overhang, frame.bottom()}) {
    painter.fillRect(QRectF(frame.left(), edge, frame.width() + 1, 2 * overhang), Qt::white);
  }
  painter.setPen(QColor(0xA0, 0xA0, 0xA0));
  painter.setBrush(Qt::NoBrush);
  painter.drawRect(frame);
  legend_.paint(painter, {frame.left(), pos().y() + 5});

  painter.setFont(chart_font());
  painter.setPen(neutral_colour);
  painter.drawText(frame, Qt::AlignCenter | Qt::TextWordWrap, panel_.remark);
  if (with_x_title_ && panel_.remark.isEmpty()) {
    const QRectF row(frame.left(), frame.bottom() + tick_label_row - 2, frame.width(),
                     axis_title_row);
    painter.drawText(row, Qt::AlignCenter | Qt::TextSingleLine, panel_.x.title);
  }

  for (std::size_t k = 0; k < cursors.size(); ++k) {
    const double fraction = x_.fraction_of(cursors[k].value_or(NAN));
    const bool is_visible = fraction >= 0 && fraction <= 1;
    if (!is_visible) continue;
    const double x = frame.left() + fraction * frame.width();
    const QRectF flag(x - 7, frame.top(), 14, 15);
    painter.setPen(neutral_colour);
    painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()));
    painter.fillRect(flag, neutral_colour);
    painter.setPen(Qt::white);
    painter.drawText(flag, Qt::AlignCenter, k == 0 ? "A" : "B");
  }
}

}  // namespace hiss::gui
