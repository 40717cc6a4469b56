#include "ui/plots/readout.h"

#include "core/support/text.h"

namespace crescendo::ui {
namespace {

QString valueText(const Axis& axis, double value) {
    if (!std::isfinite(value)) {
        return QStringLiteral(u"∞");
    }
    return qt(axis.wholeNumbers ? formatRounded(std::round(value), 7)
                                : formatRounded(value, axis.logarithmic ? 3 : 6));
}

QString textOf(const Axis& axis, const Reading& reading) {
    const QString own = valueText(axis, reading.value);
    return reading.sample > reading.value ? own + " of " + valueText(axis, reading.sample) : own;
}

/// Along the straight piece that is drawn between two checkpoints; nothing where the line does not reach.
std::optional<double> heightAt(const Panel& panel, const Line& line, double x) {
    const auto after = std::ranges::lower_bound(line.points, x, {}, &QPointF::x);
    if (after == line.points.end() || (after == line.points.begin() && after->x() > x)) {
        return std::nullopt;
    }
    const double value = after->y();
    const QPointF before = after->x() > x ? *(after - 1) : *after;
    if (before.y() == value || !std::isfinite(value)) {
        return value;
    }
    const double share = (panel.x.toUnit(x) - panel.x.toUnit(before.x())) /
                         (panel.x.toUnit(after->x()) - panel.x.toUnit(before.x()));
    const bool onFloor = panel.y.logarithmic && std::min(before.y(), value) <= 0;
    const double between =
        onFloor ? std::lerp(before.y(), value, share)
                : panel.y.fromUnit(std::lerp(panel.y.toUnit(before.y()), panel.y.toUnit(value), share));
    return std::isnan(between) ? value : between;
}

} // namespace

std::vector<Reading> readingsAt(const Panel& panel, double x) {
    std::vector<Reading> readings;
    for (const Line& line : panel.lines) {
        if (const std::optional<double> value = heightAt(panel, line, x);
            value && line.role == Line::Role::Main) {
            readings.push_back({line.curve, line.label, line.stroke.color, *value});
        }
    }
    for (const Line& line : panel.lines) {
        const auto own = std::ranges::find(readings, line.curve, &Reading::curve);
        if (own != readings.end() && line.role == Line::Role::Sample) {
            own->sample = heightAt(panel, line, x).value_or(0);
        } else if (own != readings.end() && line.role == Line::Role::Anchor) {
            own->value = heightAt(panel, line, x).value_or(own->value);
        }
    }
    std::ranges::stable_sort(readings, std::greater(), &Reading::value);
    return readings;
}

void paintReadout(QPainter& painter, const Panel& panel, const QRectF& area, double x,
                  const CurveId& highlight, const PaintStyle& style) {
    const double unit = panel.x.toUnit(x);
    if (unit < 0 || unit > 1) {
        return;
    }
    const double cursor = area.left() + unit * area.width();
    QColor faint = style.ink;
    faint.setAlpha(110);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(style.smallFont);
    painter.setPen(faint);
    painter.drawLine(QPointF(cursor, area.top()), QPointF(cursor, area.bottom()));
    const std::vector<Reading> readings = readingsAt(panel, x);
    const QFontMetricsF metrics(style.smallFont);
    const QString heading =
        panel.x.title + ": " + valueText({.logarithmic = true, .wholeNumbers = panel.x.wholeNumbers}, x);
    double labelWidth = 0;
    double valueWidth = 0;
    painter.setPen(style.paper);
    for (const Reading& reading : readings) {
        labelWidth =
            std::max(labelWidth, std::min(metrics.horizontalAdvance(reading.label) + 1, 0.4 * area.width()));
        valueWidth = std::max(valueWidth, metrics.horizontalAdvance(textOf(panel.y, reading)));
        if (const double height = panel.y.toUnit(reading.value); height >= 0 && height <= 1) {
            painter.setBrush(reading.color);
            painter.drawEllipse(QPointF(cursor, area.bottom() - height * area.height()), 3.5, 3.5);
        }
    }
    const double line = metrics.height();
    const std::ptrdiff_t room = std::max(1, static_cast<int>(area.height() / line) - 3);
    const std::ptrdiff_t count = std::min(std::ssize(readings), room);
    const auto focused =
        std::ranges::find_if(readings,
                             [&](const Reading& reading) { return highlight.includes(reading.curve); }) -
        readings.begin();
    const std::ptrdiff_t first =
        std::clamp<std::ptrdiff_t>(focused - count / 2, 0, std::ssize(readings) - count);
    const bool partial = count < std::ssize(readings);
    QRectF box(0, area.top() + 4,
               std::max(labelWidth + valueWidth + 2 * line, metrics.horizontalAdvance(heading)) + 12,
               real(count + (partial ? 2 : 1)) * line + 8);
    box.moveLeft(unit > 0.5 ? area.left() + 4 : area.right() - 4 - box.width());
    QColor backdrop = style.paper;
    backdrop.setAlpha(232);
    painter.setBrush(backdrop);
    painter.setPen(faint);
    painter.drawRoundedRect(box, 3, 3);
    QRectF row(box.left() + 6, box.top() + 4, box.width() - 12, line);
    painter.setPen(style.ink);
    painter.drawText(row, Qt::AlignLeft, heading);
    for (const Reading& reading :
         std::span(readings).subspan(static_cast<std::size_t>(first), static_cast<std::size_t>(count))) {
        row.translate(0, line);
        faint.setAlpha(highlight.includes(reading.curve) ? 40 : 0);
        painter.fillRect(row.adjusted(-3, 0, 3, 0), faint);
        painter.fillRect(QRectF(row.left(), row.center().y() - 2, 0.7 * line, 4), reading.color);
        painter.drawText(row.adjusted(line, 0, 0, 0), Qt::AlignLeft | Qt::TextSingleLine,
                         metrics.elidedText(reading.label, Qt::ElideMiddle, labelWidth));
        painter.drawText(row, Qt::AlignRight, textOf(panel.y, reading));
    }
    if (partial) {
        painter.drawText(row.translated(0, line), Qt::AlignLeft,
                         QString("and %1 more").arg(std::ssize(readings) - count));
    }
}

} // namespace crescendo::ui
