#pragma once

#include "ui/figure/figure.h"

#include <functional>

namespace crescendo::ui {

struct PlacedLabel {
    QString text;
    QRectF box;   ///< In the panel's unit square.
    QColor color; ///< Invalid for a rule's.
    CurveId curve;
    bool coversCurve = false;
};

/// The labels of a panel's rules and labelled lines. Each lies along what it names, inside the axes, at the
/// first place where it covers no curve and no other label; failing that, where it covers least. One that
/// would cover another label is left out.
std::vector<PlacedLabel> placeLabels(const Panel& panel, const std::function<QSizeF(const QString&)>& sizeOf);

} // namespace crescendo::ui
