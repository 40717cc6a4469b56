#include "ui/figure/curve_ranges.h"

#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

struct Extent {
    double low = infinity;
    double high = -infinity;

    void include(double value, bool positiveOnly) {
        if (std::isfinite(value) && (!positiveOnly || value > 0)) {
            low = std::min(low, value);
            high = std::max(high, value);
        }
    }
};

template <class Visit>
void forEachShape(const std::vector<Panel>& panels, const Visit& visit) {
    for (const Panel& panel : panels) {
        for (const Line& line : panel.lines) {
            if (line.role != Line::Role::Bound) {
                visit(line.curve, line.points);
            }
        }
        for (const Ribbon& ribbon : panel.ribbons) {
            visit(ribbon.curve, ribbon.lower);
            visit(ribbon.curve, ribbon.upper);
        }
    }
}

Axis fittedHorizontal(const std::vector<Panel>& panels, const CurveFit& fit) {
    Axis axis = panels[0].x;
    Extent extent;
    extent.include(0, axis.logarithmic);
    extent.include(fit.xEnd, axis.logarithmic);
    forEachShape(panels, [&](const CurveId&, const QPolygonF& points) {
        for (const QPointF& point : points) {
            extent.include(point.x(), axis.logarithmic);
        }
    });
    // An iteration may end far beyond the budget, as Newton's do. It does not count, and must not squeeze the
    // rest.
    constexpr double mostOvershootShown = 1.1;
    if (fit.xEnd > 0 && extent.high > mostOvershootShown * fit.xEnd) {
        extent.high = fit.xEnd;
    }
    fitAxis(axis, extent.low, extent.high, 0);
    return axis;
}

/// How high a linear axis must reach to show what tells the curves apart. The first plunge would flatten all
/// that follows, and so would one curve that lags far behind the rest.
double topOfDifferences(const std::vector<Panel>& panels, const Axis& view, double low) {
    constexpr double settledShare = 0.4;
    constexpr double farBehind = 4;
    Vector settled;
    double highestEnd = low;
    for (const Panel& panel : panels) {
        for (const Line& line : panel.lines) {
            const auto later =
                std::ranges::lower_bound(line.points, view.fromUnit(settledShare), {}, &QPointF::x);
            if (line.role == Line::Role::Main && !line.points.empty() &&
                std::isfinite(line.points.back().y())) {
                settled.push_back(
                    std::fmin((later == line.points.end() ? line.points.back() : *later).y(), 1e200));
                highestEnd = std::max(highestEnd, line.points.back().y());
            }
        }
    }
    std::ranges::sort(settled);
    const double usual = settled.empty() ? 0 : 3 * (settled[(settled.size() - 1) * 2 / 3] - low);
    const double toEnds = 1.15 * (highestEnd - low);
    // With two curves there is no telling which is the odd one.
    const double height = toEnds < farBehind * usual || settled.size() < 3 ? std::max(usual, toEnds) : usual;
    return height > 0 ? low + height : infinity;
}

/// For a quantity that should fall: not far above where it starts.
double sensibleTop(const Extent& all, double start, bool logarithmic) {
    return std::min(all.high, logarithmic ? 100 * start : start + std::max(start - all.low, 0.1 * start));
}

} // namespace

void addMarks(Panel& panel, const Line& line, bool hasDiverged) {
    Marks floor{line.curve, {line.stroke.color, Dash::Solid, Marker::Down}, {}, 0.8};
    for (const QPointF& point : line.points) {
        if (panel.y.logarithmic && point.y() <= 0 &&
            (floor.points.empty() ||
             panel.x.toUnit(point.x()) - panel.x.toUnit(floor.points.back().x()) > 0.03)) {
            floor.points << QPointF(point.x(), panel.y.low);
        }
    }
    if (!floor.points.empty()) {
        panel.marks.push_back(floor);
    }
    if (hasDiverged && !line.points.empty()) {
        const auto gone = std::ranges::find_if(line.points, [&](const QPointF& point) {
            return point.y() > panel.y.high || std::isinf(point.y());
        });
        const QPointF end =
            gone == line.points.end() ? line.points.back() : *(gone == line.points.begin() ? gone : gone - 1);
        panel.marks.push_back(
            {line.curve, {line.stroke.color, Dash::Solid, Marker::Cross}, QPolygonF{end}, 1.5});
    }
}

void fitCurveAxes(std::vector<Panel>& panels, const CurveFit& fit) {
    const Axis x = fittedHorizontal(panels, fit);
    Axis y = panels[0].y;
    Axis view = x;
    if (fit.xView.isList() && (!x.logarithmic || fit.xView.list()[0].number() > 0)) {
        view.low = fit.xView.list()[0].number();
        view.high = fit.xView.list()[1].number();
    }

    Extent all;
    Extent starts;

    forEachShape(panels, [&](const CurveId& curve, const QPolygonF& points) {
        starts.include(points.empty() ? notANumber : points.front().y(), y.logarithmic);
        const bool lost = fit.falls && std::ranges::count(fit.diverged, curve) > 0;
        for (qsizetype i = 0; !lost && i < points.size(); ++i) {
            // A point outside the view counts if its line reaches in.
            if (points[std::min(i + 1, points.size() - 1)].x() >= view.low &&
                points[std::max<qsizetype>(i - 1, 0)].x() <= view.high) {
                all.include(points[i].y(), y.logarithmic);
            }
        }
    });
    all = all.low <= all.high ? all : starts;
    if (fit.falls && all.low <= starts.high) {
        all.high = sensibleTop(all, starts.high, y.logarithmic);
        if (!y.logarithmic) {
            all.high = std::min(all.high, fit.top ? *fit.top : topOfDifferences(panels, view, all.low));
        }
    }
    if (fit.lowestOfInterest < all.high) {
        all.low = std::max(all.low, fit.lowestOfInterest);
    }
    for (const Rule& rule : panels[0].rules) {
        all.include(rule.orientation == Qt::Horizontal && !rule.draggable ? rule.position : notANumber,
                    y.logarithmic);
    }
    fitAxis(y, y.wholeNumbers && !y.logarithmic ? std::min(all.low, 0.0) : all.low, all.high, fit.margin);
    for (Panel& panel : panels) {
        panel.x = x;
        panel.y = y;
    }
}

} // namespace crescendo::ui
