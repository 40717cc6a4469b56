// Iterates over the objective's contours, and for a line fit the lines that they stand for.
#include "core/analysis/visible_curves.h"
#include "core/support/text.h"
#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

QPolygonF polygonOf(std::span<const Point> points) {
    QPolygonF polygon;
    for (const Point& point : points) {
        polygon << QPointF(point.x, point.y);
    }
    return polygon;
}

Panel contourPanel(const Landscape& landscape) {
    Panel panel{.x = {.title = qt(landscape.xName)}, .y = {.title = qt(landscape.yName)}};
    if (!landscape.exact) {
        panel.caption = qt("Plane with " + formatRounded(100 * landscape.explained, 3) + "% of the spread");
    }
    panel.note = "Paths: dots are iterates, evenly spaced among the checkpoints; the large one is the last, "
                 "and + the optimum.";
    fitAxis(panel.x, landscape.lowCorner.x, landscape.highCorner.x, 0);
    fitAxis(panel.y, landscape.lowCorner.y, landscape.highCorner.y, 0);
    for (const Polyline& contour : landscape.contours) {
        panel.lines.push_back({.role = Line::Role::Backdrop, .points = polygonOf(contour)});
    }
    return panel;
}

Panel rowsPanel(const Landscape& landscape, bool followsTitle) {
    Panel panel{.caption = followsTitle ? "fitted lines" : "Fitted lines",
                .x = {.title = qt(landscape.featureName)},
                .y = {.title = "Label"}};
    panel.marks.push_back({.stroke = {.color = Qt::gray, .marker = Marker::Circle},
                           .points = polygonOf(landscape.rows),
                           .scale = 0.35});
    const QRectF extent = panel.marks[0].points.boundingRect();
    fitAxis(panel.x, extent.left(), extent.right());
    fitAxis(panel.y, extent.top(), extent.bottom());
    return panel;
}

} // namespace

std::vector<Panel> pathPanels(const PlotContext& context) {
    const auto& landscapes = context.request.landscapes;
    if (context.caseIndex >= landscapes.size() || !landscapes[context.caseIndex]) {
        if (!context.results.problem && context.results.definition.rows > 0) {
            return {{.message = "Paths need the data, which a result folder does not hold."}};
        }
        return {{.message = context.results.definition.dimension == 1
                                ? "A path needs two weights or more."
                                : "The paths appear once F* and some iterates are known."}};
    }
    const Landscape& landscape = *landscapes[context.caseIndex];
    std::vector<Panel> panels{contourPanel(landscape)};
    if (!landscape.rows.empty()) {
        panels.push_back(rowsPanel(landscape, context.plot.given("title") || !context.results.title.empty()));
    }
    for (const Curve* shownCurve : curvesOfPlot(context.plan, context.results, context.plot)) {
        const Curve& curve = *shownCurve;
        const auto path = std::ranges::find(landscape.paths, curve.spec.label, &Landscape::Path::label);
        if (path == landscape.paths.end()) {
            continue;
        }
        const auto shown = std::ranges::count_if(path->shares, [&](double share) {
            return std::min(share, 1.0) <= context.request.playhead + 1e-9;
        });
        const QPolygonF points = polygonOf(
            std::span(path->points).first(static_cast<std::size_t>(std::max<std::ptrdiff_t>(shown, 1))));
        const Stroke stroke = context.strokeOf(curve.spec);
        const Line line{Line::Role::Main, idOf(curve.spec), qt(curve.spec.label), stroke, points};
        panels[0].lines.push_back(line);
        panels[0].lines.back().stroke.marker = Marker::None;
        // Where the iterates crowd, the run is slow.
        constexpr qsizetype mostIterateMarks = 50;
        Marks iterates{
            line.curve,
            {stroke.color, Dash::Solid, stroke.marker == Marker::None ? Marker::Circle : stroke.marker},
            {},
            0.6};
        for (qsizetype i = 0; i < points.size();
             i += 1 + (std::ssize(path->points) - 1) / (mostIterateMarks + 1)) {
            iterates.points << points[i];
        }
        panels[0].marks.push_back(iterates);
        panels[0].marks.push_back(
            {line.curve, {stroke.color, Dash::Solid, Marker::Circle}, QPolygonF{points.back()}, 1.1});
        if (panels.size() > 1) {
            const auto fitted = [&](double x) {
                return QPointF(x, points.back().x() * x + points.back().y());
            };
            panels[1].lines.push_back(line);
            panels[1].lines.back().points = QPolygonF{fitted(panels[1].x.low), fitted(panels[1].x.high)};
        }
    }
    panels[0].marks.push_back(
        {.stroke = {.marker = Marker::Plus}, .points = polygonOf({&landscape.optimum, 1}), .scale = 1.5});
    return panels;
}

} // namespace crescendo::ui
