#include "core/analysis/across.h"
#include "core/analysis/visible_curves.h"
#include "core/support/text.h"
#include "ui/figure/build.h"
#include "ui/figure/size_lines.h"

namespace crescendo::ui {

std::vector<Panel> profilePanels(const PlotContext& context) {
    const Results& results = *context.request.results;
    const Quantity cost = quantityNamed(context.plot.text("x"));
    Panel panel{
        .caption = "Performance profile",
        .x = {.title = qt("Multiple of the fewest " + lowerCase(infoOf(cost).title)), .logarithmic = true},
        .y = {.title = "Share of data sets"}};
    if (results.cases.size() < 2) {
        panel.message = "A profile needs several data sets.";
        return {panel};
    }
    const std::vector<Vector> ratios = performanceRatios(results, cost);
    double largest = 2;
    for (const Vector& own : ratios) {
        for (const double ratio : own) {
            largest = ratio < infinity ? std::max(largest, ratio) : largest;
        }
    }
    const double end = std::pow(largest, 1.1);
    for (const Curve* curve : curvesOfPlot(context.plan, context.results, context.plot)) {
        const auto index = static_cast<std::size_t>(curve - context.results.curves.data());
        Line line{Line::Role::Main, idOf(curve->spec), qt(curve->spec.label),
                  strokeOf(context.plan, curve->spec, context.request.paper)};
        double share = 0;
        line.points << QPointF(1, 0);
        for (const double ratio : index < ratios.size() ? ratios[index] : Vector()) {
            if (ratio < infinity) {
                line.points << QPointF(ratio, share);
                share += 1 / real(results.cases.size());
                line.points << QPointF(ratio, share);
            }
        }
        line.points << QPointF(end, share);
        panel.lines.push_back(std::move(line));
    }
    fitAxis(panel.x, 1, end, 0.02);
    fitAxis(panel.y, 0, 1, 0.07);
    for (int doubling = 0; largest < 300 && std::ldexp(1.0, doubling) <= end; ++doubling) {
        panel.x.fixedTicks.push_back(
            {std::ldexp(1.0, doubling), qt(formatExact(std::ldexp(1.0, doubling)) + "×")});
    }
    panel.note = "Profile: the share of data sets on which a method reaches the target within that factor of "
                 "the fastest.";
    shareCoincidingLines(panel);
    return {panel};
}

} // namespace crescendo::ui
