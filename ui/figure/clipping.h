#pragma once

#include "ui/figure/figure.h"

// What a panel shows of a shape, in the unit square of its axes. Cutting the geometry itself keeps zoomed
// curves inside their axes in formats that have no clip paths.
namespace crescendo::ui {

/// Where there are many more points than the panel's `columns`, only each column's extremes are kept.
std::vector<QPolygonF> visibleParts(const Panel& panel, const QPolygonF& points, int columns);

QPolygonF visibleArea(const Panel& panel, const Ribbon& ribbon, int columns);
QPolygonF visiblePoints(const Panel& panel, const QPolygonF& points);
QRectF visibleRect(const Panel& panel, const QRectF& area);
/// What lies behind all else: the patches, and the shades below rules.
std::vector<Patch> visibleBackdrop(const Panel& panel);

/// A few evenly spread places on the parts of a line. `phase` shifts them, so that lines' markers alternate.
QPolygonF markerPlaces(const std::vector<QPolygonF>& parts, int phase);

} // namespace crescendo::ui
