#pragma once

#include "core/analysis/landscape.h"
#include "core/results/results.h"
#include "ui/figure/styles.h"

namespace crescendo::ui {

/// How to show results.
struct FigureRequest {
    const Results* results = nullptr;
    std::vector<Settings> plots;
    Settings figure;
    Paper paper = Paper::Light;
    bool onScreen = false;

    /// Curves are cut at this share of the budget; axes are not.
    double playhead = infinity;

    /// The accuracy that the user can drag, on plots of that quantity.
    std::optional<std::pair<Quantity, double>> target;

    /// For path plots, by case; null where it is not ready.
    std::vector<std::shared_ptr<const Landscape>> landscapes;
};

Figure buildFigure(const FigureRequest& request);

/// The figure that the experiment asks for, on white paper. Path plots make this take a while.
Figure buildExportFigure(const Results& results, const std::stop_token& stop = {});

/// What the builders of the kinds of plot work from.
struct PlotContext {
    const FigureRequest& request;
    const Experiment& experiment;
    const CaseResults& results;
    std::size_t caseIndex = 0;
    Options plot;
    Options figure;
    Figure& output;

    Stroke strokeOf(const CurveSpec& curve) const { return ui::strokeOf(experiment, curve, request.paper); }
    QString titleOf(Quantity quantity) const;
};

std::vector<Panel> curvePanels(const PlotContext& context);
std::vector<Panel> pathPanels(const PlotContext& context);
std::vector<Panel> sensitivityPanels(const PlotContext& context);
std::vector<Panel> heatMapPanels(const PlotContext& context);
std::vector<Panel> picturePanels(const PlotContext& context);
/// For all cases at once.
std::vector<Panel> trendPanels(const PlotContext& context);

/// Sets an axis to a range with a little room at both ends, and makes sure that it is a range.
void fitAxis(Axis& axis, double low, double high, double margin = 0.04);

} // namespace crescendo::ui
