#pragma once

#include "core/analysis/landscape.h"
#include "core/results/results.h"
#include "ui/figure/styles.h"

namespace crescendo::ui {

class BandCache;

/// How to show results.
struct FigureRequest {
    const Results* results = nullptr;
    std::vector<PlotSpec> plots;
    Options figure;
    Paper paper = Paper::Light;
    bool onScreen = false;

    /// Curves are cut at this share of the budget; axes are not.
    double playhead = infinity;

    /// The accuracy that the user can drag, on plots of that quantity.
    std::optional<std::pair<Quantity, double>> target;

    /// For path plots, by case; null where it is not ready.
    std::vector<std::shared_ptr<const Landscape>> landscapes;
    int selectedRun = -1;
    BandCache* bands = nullptr; ///< For whoever builds figures of the same logs again and again.
};

Figure buildFigure(const FigureRequest& request);

/// The figure that the experiment asks for, on white paper. Path plots make this take a while. Empty panels
/// are left out, and listed as omissions; if all are empty, it throws an InputError.
Figure buildExportFigure(const Results& results, const std::stop_token& stop = {});

std::vector<std::optional<std::size_t>> winnersOfSweeps(const Plan& plan, const CaseResults& results);

std::vector<CurveId> prominentCurves(const FigureRequest& request, const CaseResults& results);

/// What the builders of the kinds of plot work from.
struct PlotContext {
    const FigureRequest& request;
    const Plan& plan;
    const CaseResults& results;
    std::size_t caseIndex = 0;
    const PlotKind& kind;
    const Options& plot;
    const Options& figure;
    Figure& output;

    /// For each run that is a sweep, its best member so far; otherwise nothing.
    std::vector<std::optional<std::size_t>> winners = winnersOfSweeps(plan, results);

    /// The curves that are named on the screen: all of a few, and of many the leaders and the selected one.
    std::vector<CurveId> prominent = prominentCurves(request, results);

    bool isProminent(const CurveSpec& curve) const { return std::ranges::count(prominent, idOf(curve)) > 0; }
    /// The winner of a sweep is drawn strongest. On the screen, what is not prominent is thin.
    Stroke strokeOf(const CurveSpec& curve) const;
    QString titleOf(Quantity quantity) const;
};

std::vector<Panel> curvePanels(const PlotContext& context);
std::vector<Panel> logPanels(const PlotContext& context);
std::vector<Panel> pathPanels(const PlotContext& context);
std::vector<Panel> sensitivityPanels(const PlotContext& context);
std::vector<Panel> heatMapPanels(const PlotContext& context);
std::vector<Panel> batchSizePanels(const PlotContext& context);
std::vector<Panel> picturePanels(const PlotContext& context);
std::vector<Panel> rowPanels(const PlotContext& context);
/// For all cases at once.
std::vector<Panel> profilePanels(const PlotContext& context);
std::vector<Panel> trendPanels(const PlotContext& context);

/// What a plot of curves shows. For logs, the defaults are the axis and the metric that rank them.
Quantity horizontalOf(const Options& plot, const CaseResults& results);
std::string verticalOf(const Options& plot, const CaseResults& results);
bool isLogarithmic(const Options& plot, const CaseResults& results);

/// Sets an axis to a range with a little room at both ends, and makes sure that it is a range.
void fitAxis(Axis& axis, double low, double high, double margin = 0.04);

} // namespace crescendo::ui
