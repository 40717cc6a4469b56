// The passes against the updates that each batch size takes to a target.
#include "core/analysis/batch_advice.h"
#include "core/analysis/comparison.h"
#include "core/analysis/critical_batch.h"
#include "core/analysis/narrator.h"
#include "core/analysis/visible_curves.h"
#include "core/support/text.h"
#include "ui/figure/build.h"

namespace crescendo::ui {
namespace {

void addFitAndKnee(Panel& panel, const BatchCurve& curve, double rows, const QColor& color,
                   const QString& name) {
    constexpr int pieces = 48;
    const CriticalBatch& critical = curve.critical;
    const auto fittedAt = [&](double batch) {
        return QPointF(critical.updatesAt(batch), critical.updatesAt(batch) * batch / rows);
    };
    const double smallest = curve.sizes.front().batch;
    const double largest =
        std::ranges::find_if(curve.sizes.rbegin(), curve.sizes.rend(), &BatchCost::reaches)->batch;
    Line fit{.role = Line::Role::Sample, .label = "fit", .stroke = {color, Dash::Dashed}};
    for (int piece = 0; piece <= pieces; ++piece) {
        fit.points << fittedAt(largest * std::pow(smallest / largest, real(piece) / pieces));
    }
    panel.lines.push_back(std::move(fit));
    if (critical.estimate >= smallest && critical.estimate <= largest) {
        const QPointF knee = fittedAt(critical.estimate);
        panel.marks.push_back({{}, {color, Dash::Solid, Marker::Circle}, {knee}, 2.4, true});
        panel.pointLabels.push_back(
            {knee, name + qt(formatCount(static_cast<std::size_t>(roundedTo(critical.estimate, 2)))), color,
             true});
    }
}

void addBatchCurve(Panel& panel, const PlotContext& context, const BatchCurve& curve, const QColor& color,
                   bool isAlone) {
    const QString target = qt(formatRounded(curve.target.value));
    if (curve.critical.isBounded()) {
        addFitAndKnee(panel, curve, real(context.results.definition.rows), color,
                      isAlone ? "critical: " : "to " + target + ": ");
    }
    Marks measured{{}, {color, Dash::Solid, Marker::Circle}, {}, 0.9};
    for (const BatchCost& size : curve.sizes) {
        if (!size.reaches()) {
            continue;
        }
        const std::string rows = formatCount(static_cast<std::size_t>(size.batch));
        measured.points << QPointF(size.updates, size.passes);
        panel.offers.push_back(
            {.position = measured.points.back(),
             .description =
                 qt("A batch of " + rows + " takes " + passesText(size.passes, 2) + " and " +
                    updatesText(size.updates) + ", at a step of " + formatRounded(size.step, 2) + "."),
             .probe = size.probe,
             .source = Offer::Source::BatchProbe});
        if (isAlone) {
            panel.pointLabels.push_back({measured.points.back(), qt(rows), color});
        }
    }
    panel.lines.push_back({.role = Line::Role::Repeat,
                           .label = "batch sizes to " + target,
                           .stroke = {color},
                           .points = measured.points});
    panel.marks.push_back(std::move(measured));
}

/// Tells whether any run reaches the target.
bool addRunsAtTarget(Panel& panel, const PlotContext& context) {
    const Comparison comparison = compareRuns(context.plan, context.results);
    const std::size_t before = panel.marks.size();
    for (const Curve* curve : curvesOfPlot(context.plan, context.results, context.plot)) {
        const Standing& standing =
            comparison.standings[static_cast<std::size_t>(curve - context.results.curves.data())];
        const QPointF cost(standing.iterationsToTarget.median, standing.passesToTarget.median);
        if (std::isfinite(cost.x()) && curve->result->complete()) {
            panel.marks.push_back({idOf(curve->spec),
                                   {context.strokeOf(curve->spec).color, Dash::Solid, Marker::Diamond},
                                   {cost},
                                   1.6});
            if (context.request.onScreen) {
                const bool isEssential = curve->spec.label == recommendedLabel;
                panel.pointLabels.push_back(
                    {cost, qt(curve->spec.label), panel.marks.back().stroke.color, isEssential});
            }
        }
    }
    return panel.marks.size() > before;
}

void fitToMarks(Panel& panel) {
    Vector updates;
    Vector passes;
    for (const Marks& marks : panel.marks) {
        for (const QPointF& point : marks.points) {
            updates.push_back(point.x());
            passes.push_back(point.y());
        }
    }
    std::ranges::sort(updates);
    std::ranges::sort(passes);
    fitAxis(panel.x, quantile(updates, 0), quantile(updates, 1), 0.08);
    fitAxis(panel.y, panel.y.logarithmic ? quantile(passes, 0) : 0, 1.15 * quantile(passes, 1),
            panel.y.logarithmic ? 0.06 : 0);
}

QString whyNoBatchCurve(const PlotContext& context, const std::vector<BatchCurve>& curves) {
    if (context.plan.question.goal != Goal::GoodEnough) {
        return "This plot needs a target. Set the goal to good enough.";
    }
    if (std::ranges::none_of(context.plan.curves, canProbeBatch)) {
        return "Add a method that has a step and a batch size, such as SGD.";
    }
    const auto isUnderWay = [](const Curve& probe) { return probe.result && !probe.result->hasEnded(); };
    if (std::ranges::any_of(context.results.batchProbes, isUnderWay) || !context.results.finished()) {
        return "Trying batch sizes.";
    }
    if (curves.empty() || !curves[0].isComplete) {
        return "The batch sizes have not been measured.";
    }
    return "No batch size reaches the target within the budget.";
}

} // namespace

std::vector<Panel> batchSizePanels(const PlotContext& context) {
    std::vector<BatchCurve> curves = batchCurvesOf(context.plan, context.results);
    std::erase_if(curves,
                  [&](const BatchCurve& curve) { return curve.sweep.plot != context.plot.place().index; });
    const bool isAlone = curves.size() == 1;
    Panel panel{.x = {.title = "Updates to the target", .logarithmic = true},
                .y = {.title = "Passes to the target", .logarithmic = !isAlone}};
    const QColor neutral = context.request.paper == Paper::Dark ? QColor(Qt::lightGray) : QColor(70, 70, 70);
    for (std::size_t c = 0; c < curves.size(); ++c) {
        const bool isColored = !isAlone && context.request.paper != Paper::Greyscale;
        const QColor unlikeAnyRun = paletteColor(static_cast<int>(context.plan.curves.size() + c));
        addBatchCurve(panel, context, curves[c], isColored ? unlikeAnyRun : neutral, isAlone);
    }
    if (panel.offers.empty()) {
        return {{.x = {.title = panel.x.title},
                 .y = {.title = panel.y.title},
                 .message = whyNoBatchCurve(context, curves)}};
    }
    panel.note = qt(std::string("Dots: constant batches, ") + (isAlone ? "with their rows and " : "") +
                    "each at a tuned step; medians of " + counted(curves[0].repeats, "repeat") +
                    ". Ring: the critical size of the dashed fit.");
    if (!context.plot.given("targets") && addRunsAtTarget(panel, context)) {
        panel.note += " Diamonds: the runs, in their colours.";
    }
    std::ranges::stable_partition(panel.pointLabels, &PointLabel::isEssential);
    fitToMarks(panel);
    return {panel};
}

} // namespace crescendo::ui
