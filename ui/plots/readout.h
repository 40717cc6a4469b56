#pragma once

#include "ui/figure/panel_painter.h"

namespace crescendo::ui {

struct Reading {
    CurveId curve;
    QString label;
    QColor color;
    double value = 0;
    double sample = 0; ///< What a batch is drawn from, if the plot shows that.
};

/// Every curve's value where it crosses x, highest first, as the curves lie in the panel.
std::vector<Reading> readingsAt(const Panel& panel, double x);

/// The line of the cursor, a dot on each curve, and a box of the values on the side away from the cursor.
/// Where not all of them fit, the box has those around the highlighted one.
void paintReadout(QPainter& painter, const Panel& panel, const QRectF& area, double x,
                  const CurveId& highlight, const PaintStyle& style);

} // namespace crescendo::ui
