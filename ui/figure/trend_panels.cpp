// Each run's final value across the cases, with the power law that fits it.
#include "core/analysis/trend.h"
#include "core/analysis/visible_curves.h"
#include "core/support/text.h"
#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

QPolygonF trendPoints(const Vector& x, const Vector& y) {
    QPolygonF points;
    for (std::size_t i = 0; i < x.size(); ++i) {
        points << QPointF(x[i], y[i]);
    }
    return points;
}

void addTrend(Panel& panel, const PlotContext& context, const CurveSpec& curve, const Trend& trend) {
    const Band& band = trend.band;
    Stroke stroke = context.strokeOf(curve);
    const Marker marker =
        stroke.marker == Marker::None ? Marker::Circle : std::exchange(stroke.marker, Marker::None);
    if (band.low != band.high) {
        panel.ribbons.push_back(
            {idOf(curve), stroke.color, trendPoints(band.x, band.low), trendPoints(band.x, band.high)});
    }
    panel.lines.push_back(
        {Line::Role::Main, idOf(curve), qt(curve.label), stroke, trendPoints(band.x, band.median)});
    panel.marks.push_back({idOf(curve), {stroke.color, Dash::Solid, marker}, panel.lines.back().points, 0.8});
    if (context.plot.flag("fit") && std::isfinite(trend.power.slope)) {
        const auto fitted = [&](double x) {
            return QPointF(x, std::exp(trend.power.intercept) * std::pow(x, trend.power.slope));
        };
        panel.lines.push_back({Line::Role::Bound,
                               idOf(curve),
                               qt("slope " + formatRounded(trend.power.slope, 2)).replace('-', u'−'),
                               {stroke.color, Dash::Dotted},
                               QPolygonF{fitted(band.x.front()), fitted(band.x.back())},
                               true});
    }
}

void fitTrendAxes(std::vector<Panel>& panels) {
    Vector across;
    Vector up;
    for (const Panel& panel : panels) {
        for (const Marks& marks : panel.marks) {
            for (const QPointF& point : marks.points) {
                across.push_back(point.x());
                up.insert(up.end(),
                          std::isfinite(point.y()) && (point.y() > 0 || !panel.y.logarithmic) ? 1 : 0,
                          point.y());
            }
        }
    }
    std::ranges::sort(across);
    std::ranges::sort(up);
    for (Panel& panel : panels) {
        fitAxis(panel.x, quantile(across, 0), quantile(across, 1));
        if (std::ranges::any_of(panel.lines, &Line::labelled)) {
            panel.x.high = panel.x.fromUnit(1.35); // Room for the slopes.
        }
        fitAxis(panel.y, quantile(up, 0), quantile(up, 1), 0.08);
    }
}

} // namespace

std::vector<Panel> trendPanels(const PlotContext& context) {
    const Quantity quantity = quantityNamed(context.plot.text("y"));
    const Panel blank{
        .x = {.title = context.plot.is("across", "n") ? "Training rows n" : "Condition number κ",
              .logarithmic = true},
        .y = {.title = context.titleOf(quantity) + " at the end",
              .logarithmic = context.plot.is("y_scale", "auto") ? infoOf(quantity).logarithmic
                                                                : context.plot.is("y_scale", "log")}};
    const std::vector<CaseResults>& cases = context.request.results->cases;
    std::vector<Panel> panels;
    for (const CaseResults& first : cases) {
        std::vector<const CaseResults*> group;
        for (const CaseResults& one : cases) {
            group.insert(group.end(), one.group == first.group ? 1 : 0, &one);
        }
        if (group[0] != &first) {
            continue;
        }
        Panel& panel = panels.emplace_back(blank);
        bool isProvisional = false;
        for (const Curve* curve : curvesOfPlot(context.plan, first, context.plot)) {
            const auto index = static_cast<std::size_t>(curve - first.curves.data());
            const Trend trend = trendOf(context.plan, group, index, context.plot.text("across"), quantity);
            addTrend(panel, context, curve->spec, trend);
            isProvisional = isProvisional || trend.isProvisional;
        }
        panel.caption = (qt(first.group) + (isProvisional ? " (the repeats so far)" : "")).trimmed();
        if (std::ranges::all_of(panel.lines, [](const Line& line) { return line.points.empty(); })) {
            panel.message = "Waiting for runs to finish.";
        }
    }
    if (cases.size() < 2) {
        panels = {blank};
        panels[0].message = "A trend needs several cases. Add sizes or files under Data sets.";
    }
    fitTrendAxes(panels);
    return panels;
}

} // namespace crescendo::ui
