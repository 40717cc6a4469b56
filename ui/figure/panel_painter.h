#pragma once

#include "ui/figure/figure.h"

#include <QPainter>

namespace crescendo::ui {

struct PaintStyle {
    double lineWidth = 1; ///< Of a curve; all other sizes follow from it.
    QColor ink = Qt::black;
    QColor paper = Qt::white;
    QFont smallFont;
    bool onScreen = false;
    bool quick = false; ///< Trades looks for speed while curves move.

    QColor colorOf(const Stroke& stroke) const { return stroke.color.isValid() ? stroke.color : ink; }
};

/// How much of a curve's width and opacity a line in that role gets.
struct Emphasis {
    double width;
    double opacity;
};
Emphasis emphasisOf(Line::Role role);

inline constexpr double ribbonOpacity = 0.18;
inline constexpr double markerRadius = 2; ///< In line widths.

/// Dashes and gaps in line widths; empty for a solid line.
QList<qreal> dashPattern(Dash dash);

/// The square in the middle of a panel that a picture takes.
QRectF pictureBox(const Panel& panel, const QRectF& area);
/// Black or white, whichever can be read on that colour.
QColor inkOn(const QColor& background);

/// Paints what lies inside a panel's axes, on the screen and in every export.
class PanelPainter {
public:
    PanelPainter(QPainter& painter, const Panel& panel, const QRectF& area, PaintStyle style);

    void paintAll();

    /// Only the parts that belong to a curve or run.
    void paintOnly(const CurveId& curve);

private:
    QPolygonF toDevice(QPolygonF units) const;
    void fill(const QRectF& units, const QColor& color);
    void paint(const ColorBar& bar);
    void paint(const HeatCell& cell);
    void paint(const Ribbon& ribbon);
    void paint(const Line& line);
    void paint(const Marks& marks);
    void paint(const Rule& rule);
    /// All of them, unless `only` names a curve or run.
    void paintLabels(const CurveId& only);

    QPainter& painter_;
    const Panel& panel_;
    QRectF area_;
    PaintStyle style_;
    int columns_;
};

/// The short line, or band of colours, that stands for an entry in a legend.
void paintSwatch(QPainter& painter, const QRectF& box, const LegendEntry& entry, const PaintStyle& style);

} // namespace crescendo::ui
