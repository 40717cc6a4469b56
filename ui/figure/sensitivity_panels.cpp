// The final value against the step, and against both the growth rate and the step.
#include "core/analysis/run_values.h"
#include "core/analysis/statistics.h"
#include "core/experiment/growth.h"
#include "core/experiment/probes.h"
#include "core/support/text.h"
#include "ui/figure/build.h"
#include "ui/figure/ticks.h"

#include <set>

namespace crescendo::ui {
namespace {

/// Shows trials as gaps, unless they were tuned on the test rows.
class TrialScale {
public:
    TrialScale(const PlotContext& context, TuningValue goesBy)
        : reference_(context.results.reference()),
          awaitsOptimum_(!context.results.optimum),
          goesBy_(goesBy),
          title_("Final " +
                 (isLoss() ? qt(nameOfTuningValue(goesBy)) : "g" + context.titleOf(Quantity::Gap).mid(1))) {}

    bool isReady(const Curve& probe) const {
        return probe.result && probe.result->tuning && probe.result->tuning->goesBy == goesBy_ &&
               (isLoss() || (!std::isnan(reference_.objective) && !awaitsOptimum_));
    }
    double valueOf(const Tuning::Trial& trial) const {
        return isLoss() ? trial.value
                        : std::max(trial.value - reference_.objective, gapResolution(reference_));
    }
    QString describe(const Curve& probe, const Tuning::Trial& trial) const {
        const std::string& detail = probe.spec.candidates[trial.candidate].detail;
        const std::string value =
            std::isfinite(trial.value) ? formatRounded(valueOf(trial), isLoss() ? 5 : 2) : "diverged";
        return qt((probe.spec.candidates.size() > 1 ? detail + ", " : "") +
                  "step=" + formatRounded(trial.step) + ": " + value);
    }
    /// As short as it can be.
    QString cellText(const Tuning::Trial& trial) const {
        const double value = valueOf(trial);
        return qt(isLoss() ? formatRounded(value, 3)
                           : (value < 0.0095 ? formatScientific(value, 1) : formatRounded(value, 1)));
    }

    const QString& title() const { return title_; }
    TuningValue goesBy() const { return goesBy_; }
    bool isLoss() const { return goesBy_ != TuningValue::Objective; }

private:
    Reference reference_;
    bool awaitsOptimum_;
    TuningValue goesBy_;
    QString title_;
};

TuningValue tuningValueOf(const Curve& probe) {
    return probe.spec.candidates[0].tunesFor;
}

void addStepLine(Panel& panel, const PlotContext& context, const TrialScale& scale, std::size_t index) {
    const Curve& probe = context.results.stepProbes[index];
    const Tuning& tuning = probe.result->tuning.value();
    Line line{Line::Role::Main, idOf(probe.spec), qt(probe.spec.label), context.strokeOf(probe.spec)};
    for (std::size_t t = 0; t < tuning.trials.size(); ++t) {
        if (const Tuning::Trial& trial = tuning.trials[t]; trial.candidate == tuning.best.candidate) {
            line.points << QPointF(trial.step, scale.valueOf(trial));
            panel.offers.push_back({line.points.back(), line.label + ", " + scale.describe(probe, trial),
                                    line.curve.run, index, t});
        }
    }
    const Marker marker =
        line.stroke.marker == Marker::None ? Marker::Circle : std::exchange(line.stroke.marker, Marker::None);
    panel.marks.push_back({line.curve, {line.stroke.color, Dash::Solid, marker}, line.points, 0.7});
    panel.marks.push_back({line.curve,
                           {line.stroke.color, Dash::Solid, marker},
                           QPolygonF{QPointF(tuning.best.step, scale.valueOf(tuning.best))},
                           1.4});
    panel.lines.push_back(std::move(line));
}

QColor heatColor(double share, Paper paper) {
    const int grey = static_cast<int>(245 - 200 * std::clamp(share, 0.0, 1.0));
    return paper == Paper::Greyscale ? QColor(grey, grey, grey) : rampColor(1 - share);
}

void fillHeatMap(Panel& panel, const PlotContext& context, std::size_t index) {
    const Curve& probe = context.results.growthProbes[index];
    const Tuning& tuning = probe.result->tuning.value();
    const TrialScale scale(context, tuning.goesBy);
    // The steps between the powers of two have no cell.
    const auto hasCell = [](const Tuning::Trial& trial) {
        return trial.step == std::ldexp(1.0, std::ilogb(trial.step));
    };
    std::vector<Tuning::Trial> shown;
    std::ranges::copy_if(tuning.trials, std::back_inserter(shown), hasCell);
    const Tuning::Trial winner = shown.at(Tuning::bestOf(shown));
    Vector values;
    std::set<int> exponents;
    for (const Tuning::Trial& trial : shown) {
        values.push_back(std::log(scale.valueOf(trial)));
        exponents.insert(std::ilogb(trial.step));
    }
    std::ranges::sort(values);
    std::erase(values, infinity);
    const double best = quantile(values, 0);
    const double span = std::max(quantile(values, 0.85) - best, 1e-12);
    for (std::size_t t = 0; t < tuning.trials.size(); ++t) {
        const Tuning::Trial& trial = tuning.trials[t];
        if (!hasCell(trial)) {
            continue;
        }
        const QPointF centre(std::ilogb(trial.step), real(trial.candidate));
        const bool finite = std::isfinite(trial.value);
        panel.cells.push_back(
            {QRectF(centre - QPointF(0.5, 0.5), QSizeF(1, 1)),
             finite ? heatColor((std::log(scale.valueOf(trial)) - best) / span, context.request.paper)
                    : QColor(Qt::black),
             finite ? scale.cellText(trial) : QStringLiteral(u"∞"),
             trial.candidate == winner.candidate && trial.step == winner.step,
             qt(probe.spec.candidates[trial.candidate].detail), trial.step, scale.valueOf(trial)});
        panel.offers.push_back({centre, scale.describe(probe, trial), static_cast<int>(probe.spec.run), index,
                                t, Offer::Source::GrowthProbe});
    }
    for (const int exponent : exponents) {
        panel.x.fixedTicks.push_back({real(exponent), powerLabel(2, exponent)});
    }
    for (std::size_t c = 0; c < probe.spec.candidates.size(); ++c) {
        panel.y.fixedTicks.push_back(
            {real(c), qt(formatRounded(growthOf(probe.spec.candidates[c].settings).value, 3))});
    }
    const double cellsWide = *exponents.rbegin() - *exponents.begin() + 1;
    fitAxis(panel.x, *exponents.begin() - 0.5, *exponents.begin() - 0.5 + cellsWide / ColorBar::left, 0);
    fitAxis(panel.y, -0.5, real(probe.spec.candidates.size()) - 0.5, 0);
    panel.y.title = qt("Schedule " + growthOf(probe.spec.candidates[0].settings).key);
    const int digits = scale.isLoss() ? 4 : 2;
    panel.caption = qt(probe.spec.label) + ": " + scale.title().toLower().replace("f − f*", "F − F*");
    panel.colorBar = {.lowLabel = qt(formatRounded(std::exp(best), digits)),
                      .highLabel = qt("≥ " + formatRounded(std::exp(best + span), digits))};
    for (int shade = 0; shade <= 24; ++shade) {
        panel.colorBar.colors << heatColor(shade / 24.0, context.request.paper);
    }
    panel.note = "Blank cells were not tried.";
}

} // namespace

std::vector<Panel> sensitivityPanels(const PlotContext& context) {
    const std::vector<Curve>& probes = context.results.stepProbes;
    const TrialScale scale(context, probes.empty()
                                        ? TuningValue::Objective
                                        : tuningValueOf(std::ranges::min(probes, {}, tuningValueOf)));
    Panel panel{.x = {.title = "Step", .logarithmic = true},
                .y = {.title = scale.title(), .logarithmic = !scale.isLoss()}};
    for (std::size_t p = 0; p < probes.size(); ++p) {
        if (scale.isReady(probes[p])) {
            addStepLine(panel, context, scale, p);
        } else if (tuningValueOf(probes[p]) != scale.goesBy()) {
            context.output.remarks << qt("No sensitivity for " + probes[p].spec.label +
                                         ": it is tuned for the " +
                                         nameOfTuningValue(tuningValueOf(probes[p])) + ".");
        }
    }
    Vector steps;
    Vector values;
    for (const Offer& offer : panel.offers) {
        steps.push_back(offer.position.x());
        values.push_back(offer.position.y());
    }
    std::ranges::sort(steps);
    std::ranges::sort(values);
    std::erase(values, infinity);
    fitAxis(panel.x, quantile(steps, 0), quantile(steps, 1));
    // Steps that nearly diverge would squeeze the ones that matter.
    const double ceiling =
        scale.isLoss() ? 3 * quantile(values, 0.6) - 2 * quantile(values, 0) : 1e3 * quantile(values, 0.75);
    fitAxis(panel.y, quantile(values, 0), std::min(quantile(values, 1), ceiling));
    if (panel.lines.empty()) {
        panel.message = probes.empty() ? "Add a method that has a step." : "Trying steps.";
    }
    return {panel};
}

std::vector<Panel> heatMapPanels(const PlotContext& context) {
    const auto earlier =
        std::span(context.request.plots).first(static_cast<std::size_t>(context.plot.place().index));
    const auto index = static_cast<std::size_t>(std::ranges::count_if(
        earlier, [](const PlotSpec& plot) { return plot.needs(PlotKind::Extra::GrowthTrials); }));
    const std::vector<Curve>& probes = context.results.growthProbes;
    Panel panel{.x = {.title = "Step"}, .y = {.title = "Growth"}};
    if (index >= probes.size()) {
        panel.message = "Add a method that has a step and a growth rate, such as EGR-exp.";
    } else if (!TrialScale(context, tuningValueOf(probes[index])).isReady(probes[index])) {
        panel.message = "Trying growth rates and steps.";
    } else {
        fillHeatMap(panel, context, index);
    }
    return {panel};
}

} // namespace crescendo::ui
