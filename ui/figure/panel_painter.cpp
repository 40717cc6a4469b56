#include "ui/figure/panel_painter.h"

#include "ui/figure/clipping.h"
#include "ui/figure/label_places.h"

namespace crescendo::ui {
namespace {

QColor withOpacity(QColor color, double opacity) {
    color.setAlphaF(static_cast<float>(opacity));
    return color;
}

/// Whether a line goes up and down by many times the panel's height, as every batch's loss does.
bool isJagged(const std::vector<QPolygonF>& parts) {
    constexpr double mostHeights = 10;
    double heights = 0;
    for (const QPolygonF& part : parts) {
        for (qsizetype i = 1; i < part.size(); ++i) {
            heights += std::abs(part[i].y() - part[i - 1].y());
        }
    }
    return heights > mostHeights;
}

QPen penOf(const QColor& color, double width, Dash dash) {
    QPen pen(color, width, Qt::SolidLine, Qt::FlatCap, Qt::BevelJoin);
    if (dash != Dash::Solid) {
        pen.setDashPattern(dashPattern(dash));
    }
    return pen;
}

void paintMarker(QPainter& painter, Marker marker, const QPointF& centre, double r) {
    const auto shape = [&](std::initializer_list<QPointF> corners) {
        painter.drawPolygon(QPolygonF(corners).translated(centre));
    };
    const auto bar = [&](double dx, double dy) {
        painter.drawLine(centre - QPointF(dx, dy), centre + QPointF(dx, dy));
    };
    switch (marker) {
    case Marker::None:
        break;
    case Marker::Circle:
        painter.drawEllipse(centre, r, r);
        break;
    case Marker::Square:
        painter.drawRect(QRectF(centre - 0.9 * QPointF(r, r), centre + 0.9 * QPointF(r, r)));
        break;
    case Marker::Triangle:
        shape({{0, -1.2 * r}, {1.1 * r, 0.8 * r}, {-1.1 * r, 0.8 * r}});
        break;
    case Marker::Down:
        shape({{0, 1.2 * r}, {1.1 * r, -0.8 * r}, {-1.1 * r, -0.8 * r}});
        break;
    case Marker::Diamond:
        shape({{0, -1.3 * r}, {r, 0}, {0, 1.3 * r}, {-r, 0}});
        break;
    case Marker::Plus:
        bar(1.3 * r, 0);
        bar(0, 1.3 * r);
        break;
    case Marker::Cross:
        bar(r, r);
        bar(r, -r);
        break;
    }
}

void paintMarkers(QPainter& painter, const QPolygonF& places, const Stroke& stroke, const PaintStyle& style,
                  double scale, bool hollow = false) {
    painter.setPen(penOf(style.colorOf(stroke), 0.75 * style.lineWidth * std::min(scale, 1.0), Dash::Solid));
    painter.setBrush(hollow ? style.paper : style.colorOf(stroke));
    for (const QPointF& place : places) {
        paintMarker(painter, stroke.marker, place, 0.85 * markerRadius * style.lineWidth * scale);
    }
}

} // namespace

Emphasis emphasisOf(Line::Role role) {
    constexpr std::array<Emphasis, 8> byRole{
        {{0.5, 0.3}, {1, 0.28}, {0.45, 0.45}, {0.9, 0.9}, {0.6, 0.6}, {0.7, 0.9}, {1, 0.8}, {1, 1}}};
    return byRole.at(static_cast<std::size_t>(role));
}

QList<qreal> dashPattern(Dash dash) {
    const std::array<QList<qreal>, 4> patterns{{{}, {4, 2}, {1, 1.6}, {5, 1.6, 1, 1.6}}};
    return patterns.at(static_cast<std::size_t>(dash));
}

QRectF pictureBox(const Panel& panel, const QRectF& area) {
    QRectF room = area;
    room.setWidth(area.width() * (panel.colorBar.colors.empty() ? 1 : ColorBar::left));
    const double side = std::min(room.width(), room.height());
    return {room.center() - QPointF(side, side) / 2, QSizeF(side, side)};
}

QColor inkOn(const QColor& background) {
    return qGray(background.rgb()) > 125 ? Qt::black : Qt::white;
}

PanelPainter::PanelPainter(QPainter& painter, const Panel& panel, const QRectF& area, PaintStyle style)
    : painter_(painter),
      panel_(panel),
      area_(area),
      style_(std::move(style)),
      columns_(style_.onScreen ? std::max(1, static_cast<int>(area.width() / 2)) : 1000) {
    painter_.setRenderHint(QPainter::Antialiasing);
    painter_.setFont(style_.smallFont);
}

void PanelPainter::paintAll() {
    const auto paintEach = [this](const auto& items) {
        std::ranges::for_each(items, [this](const auto& item) { paint(item); });
    };
    if (!panel_.picture.isNull()) {
        // Enlarged first, because viewers of PDF and SVG would blur single pixels.
        const QImage& picture = panel_.picture;
        painter_.drawImage(pictureBox(panel_, area_),
                           style_.onScreen
                               ? picture
                               : picture.scaled(picture.size() * (1 + std::floor(600.0 / picture.width()))));
    }
    for (const Patch& patch : visibleBackdrop(panel_)) {
        fill(patch.area, patch.color);
    }
    paintEach(panel_.cells);
    paint(panel_.colorBar);
    paintEach(panel_.ribbons);
    paintEach(panel_.rules);
    for (const Line& line : panel_.lines) {
        if (!line.isShared) {
            paint(line);
        }
    }
    paintEach(panel_.marks);
    paintLabels({});
    if (!panel_.message.isEmpty()) {
        painter_.setPen(withOpacity(style_.ink, 0.75));
        const double margin = area_.width() / 12;
        painter_.drawText(area_.adjusted(margin, 0, -margin, 0), Qt::AlignCenter | Qt::TextWordWrap,
                          panel_.message);
    }
}

void PanelPainter::paintOnly(const CurveId& curve) {
    const auto paintOwn = [&](const auto& items) {
        for (const auto& item : items) {
            if (curve.includes(item.curve)) {
                paint(item);
            }
        }
    };
    paintOwn(panel_.ribbons);
    for (Line line : panel_.lines) {
        if (curve.includes(line.curve)) {
            line.stroke.weight = std::max(line.stroke.weight, 1.0);
            paint(line);
        }
    }
    paintOwn(panel_.marks);
    paintLabels(curve);
}

QPolygonF PanelPainter::toDevice(QPolygonF units) const {
    for (QPointF& point : units) {
        point = {area_.left() + point.x() * area_.width(), area_.bottom() - point.y() * area_.height()};
    }
    return units;
}

void PanelPainter::fill(const QRectF& units, const QColor& color) {
    // Smoothed edges would leave seams between neighbours.
    painter_.setRenderHint(QPainter::Antialiasing, false);
    painter_.fillRect(toDevice(QPolygonF(units)).boundingRect(), color);
    painter_.setRenderHint(QPainter::Antialiasing);
}

void PanelPainter::paint(const ColorBar& bar) {
    if (bar.colors.empty()) {
        return;
    }
    fill({ColorBar::left, 0.005, 0.995 - ColorBar::left, 0.99}, style_.paper);
    for (qsizetype c = 0; c < bar.colors.size(); ++c) {
        fill(bar.areaOf(c), bar.colors[c]);
    }
    painter_.setPen(style_.ink);
    const QFontMetricsF metrics(painter_.font(), painter_.device());
    for (const auto& [text, place] :
         {std::pair(bar.lowLabel, ColorBar::lowPlace), std::pair(bar.highLabel, ColorBar::highPlace)}) {
        const QPointF centre = toDevice(QPolygonF{place}).front();
        painter_.drawText(centre + QPointF(-metrics.horizontalAdvance(text) / 2, metrics.capHeight() / 2),
                          text);
    }
}

void PanelPainter::paint(const HeatCell& cell) {
    const QRectF units = visibleRect(panel_, cell.area);
    if (units.isEmpty()) {
        return;
    }
    const QRectF box = toDevice(QPolygonF(units)).boundingRect();
    painter_.setPen(QPen(style_.paper, style_.lineWidth / 2));
    painter_.setBrush(cell.color);
    painter_.drawRect(box);
    painter_.setPen(QPen(inkOn(cell.color), style_.lineWidth));
    const QSizeF needed = painter_.fontMetrics().size(0, cell.text);
    if (needed.width() + 3 * style_.lineWidth < box.width() && needed.height() < box.height()) {
        painter_.drawText(box, Qt::AlignCenter, cell.text);
    }
    if (cell.best) {
        painter_.setBrush(Qt::NoBrush);
        painter_.drawRect(
            box.adjusted(style_.lineWidth, style_.lineWidth, -style_.lineWidth, -style_.lineWidth));
    }
}

void PanelPainter::paint(const Ribbon& ribbon) {
    // Smoothing the edge of so faint an area costs much and shows little.
    painter_.setRenderHint(QPainter::Antialiasing, !style_.onScreen);
    painter_.setPen(Qt::NoPen);
    painter_.setBrush(withOpacity(ribbon.color, ribbonOpacity));
    if (const QPolygonF area = visibleArea(panel_, ribbon, columns_); area.size() > 2) {
        painter_.drawPolygon(toDevice(area));
    }
    painter_.setRenderHint(QPainter::Antialiasing);
}

void PanelPainter::paint(const Line& line) {
    const Emphasis emphasis = emphasisOf(line.role);
    const QColor color = withOpacity(style_.colorOf(line.stroke), emphasis.opacity);
    const std::vector<QPolygonF> parts = visibleParts(panel_, line.points, columns_);
    // Qt draws a line of one device pixel many times faster than a wider one.
    const bool hairline = style_.quick || (style_.onScreen && (emphasis.width < 0.6 || isJagged(parts)));
    QPen pen =
        penOf(color, hairline ? 1 : line.stroke.weight * emphasis.width * style_.lineWidth, line.stroke.dash);
    pen.setCosmetic(hairline);
    painter_.setPen(pen);
    for (const QPolygonF& part : parts) {
        painter_.drawPolyline(toDevice(part));
    }
    if (line.role == Line::Role::Main && line.points.size() == 1) {
        paint(Marks{line.curve, {line.stroke.color, Dash::Solid, Marker::Circle}, line.points, 0.7});
    } else if (line.role == Line::Role::Main && line.stroke.marker != Marker::None) {
        paintMarkers(painter_, toDevice(markerPlaces(parts, line.curve.run + line.curve.member)), line.stroke,
                     style_, 1);
    }
}

void PanelPainter::paint(const Marks& marks) {
    paintMarkers(painter_, toDevice(visiblePoints(panel_, marks.points)), marks.stroke, style_, marks.scale,
                 marks.hollow);
}

void PanelPainter::paint(const Rule& rule) {
    const bool level = rule.orientation == Qt::Horizontal;
    const double at = (level ? panel_.y : panel_.x).toUnit(rule.position);
    if (at <= 0 || at >= 1) {
        return;
    }
    const QPolygonF ends = toDevice(level ? QPolygonF{QPointF(0, at), QPointF(1, at)}
                                          : QPolygonF{QPointF(at, 0), QPointF(at, 1)});
    const QColor color = withOpacity(style_.ink, 0.65);
    painter_.setPen(penOf(color, 0.6 * style_.lineWidth, rule.draggable ? Dash::Dashed : Dash::Dotted));
    painter_.drawPolyline(ends);
}

void PanelPainter::paintLabels(const CurveId& only) {
    const QFontMetricsF metrics(painter_.font(), painter_.device());
    const auto sizeOf = [&](const QString& text) {
        return QSizeF(metrics.horizontalAdvance(text + "  ") / area_.width(),
                      metrics.height() / area_.height());
    };
    for (const PlacedLabel& label : placeLabels(panel_, sizeOf)) {
        if (only.isValid() && !only.includes(label.curve)) {
            continue;
        }
        const QRectF box = toDevice(QPolygonF(label.box)).boundingRect();
        if (style_.onScreen && label.coversCurve) {
            painter_.fillRect(box.adjusted(1, 1, -1, -1), withOpacity(style_.paper, 0.8));
        }
        painter_.setPen(label.color.isValid() ? label.color : withOpacity(style_.ink, 0.7));
        painter_.drawText(QPointF(box.left() + metrics.horizontalAdvance(' '), box.top() + metrics.ascent()),
                          metrics.elidedText(label.text, Qt::ElideRight, box.width()));
    }
}

void paintSwatch(QPainter& painter, const QRectF& box, const LegendEntry& entry, const PaintStyle& style) {
    const double y = box.center().y();
    painter.setRenderHint(QPainter::Antialiasing);
    if (entry.lastColor.isValid()) {
        painter.setPen(penOf(entry.stroke.color, 2.5 * style.lineWidth, Dash::Solid));
        painter.drawLine(QPointF(box.left(), y), box.center());
        painter.setPen(penOf(entry.lastColor, 2.5 * style.lineWidth, Dash::Solid));
        painter.drawLine(box.center(), QPointF(box.right(), y));
        return;
    }
    painter.setPen(
        penOf(style.colorOf(entry.stroke), 1.25 * entry.stroke.weight * style.lineWidth, entry.stroke.dash));
    painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y));
    paintMarkers(painter, QPolygonF{box.center()}, entry.stroke, style, 1);
}

} // namespace crescendo::ui
