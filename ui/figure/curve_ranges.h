#pragma once

#include "core/settings/value.h"
#include "ui/figure/figure.h"

namespace crescendo::ui {

struct CurveFit {
    double xEnd = 0; ///< Where the budget ends, so that the axis stands still while curves grow.
    Value xView;     ///< The zoom, if any; the vertical axis fits what lies within it.
    bool falls = false;
    std::vector<CurveId> diverged;
    double lowestOfInterest = -infinity; ///< Curves may leave through the bottom there.
    std::optional<double>
        top; ///< For what falls, on a linear axis; by default just enough to tell the curves apart.
    double margin = 0.04; ///< Above and below, as a share of the height.
};

/// Gives the panels the same axes. A run that blows up leaves through the top, and squeezes no other.
void fitCurveAxes(std::vector<Panel>& panels, const CurveFit& fit);

/// Once the axes are fitted: marks where a line lies below a logarithmic axis, and where it has diverged.
void addMarks(Panel& panel, const Line& line, bool hasDiverged);

} // namespace crescendo::ui
