#include "ui/figure/build.h"

#include "core/analysis/comparison.h"
#include "core/analysis/visible_curves.h"
#include "core/logs/log_names.h"
#include "core/support/text.h"

#include <map>
#include <set>

namespace crescendo::ui {
namespace {

void applyRange(const Options& plot, const char* key, Axis& axis) {
    if (plot.given(key)) {
        const Value::List& ends = plot.value(key).list();
        if (!axis.logarithmic || ends[1].number() > 0) {
            // A log axis cannot reach zero, so it then keeps its own lower end.
            const bool reachable = !axis.logarithmic || ends[0].number() > 0;
            axis.high = ends[1].number();
            axis.low = reachable ? ends[0].number() : std::min(axis.low, axis.high / 10);
        }
    }
}

Stroke emphasised(Stroke stroke, const RunLook& run, const CurveSpec& curve,
                  std::optional<std::size_t> winner) {
    if (winner) {
        stroke.weight *= curve.member == *winner ? 1.5 : 0.75;
        stroke.dash = curve.member == *winner && run.line.empty() ? Dash::Solid : stroke.dash;
    }
    return stroke;
}

void applySettings(const PlotContext& context, std::vector<Panel>& panels) {
    const Options& plot = context.plot;
    for (Panel& panel : panels) {
        panel.plot = plot.place().index;
        panel.caseIndex = static_cast<int>(context.caseIndex);
        QStringList caption{qt(plot.value("title").toPlainText()),
                            context.kind.spansCases ? QString() : qt(context.results.title), panel.caption};
        caption.removeAll(QString());
        panel.caption = caption.join(", ");
        // The second panel of a path plot has other axes.
        if (context.kind.extra == PlotKind::Extra::Contours && &panel != panels.data()) {
            continue;
        }
        panel.x.title = plot.given("x_title") ? qt(plot.text("x_title")) : panel.x.title;
        panel.y.title = plot.given("y_title") ? qt(plot.text("y_title")) : panel.y.title;
        applyRange(plot, "x_range", panel.x);
        applyRange(plot, "y_range", panel.y);
    }
}

std::vector<Panel> panelsOf(const PlotContext& context) {
    static const std::map<std::string, std::vector<Panel> (*)(const PlotContext&)> builders{
        {"curves", curvePanels},     {"path", pathPanels},        {"sensitivity", sensitivityPanels},
        {"heat-map", heatMapPanels}, {"pictures", picturePanels}, {"trend", trendPanels},
        {"rows", rowPanels},         {"profile", profilePanels},  {"batch-sizes", batchSizePanels}};
    return builders.at(context.kind.name)(context);
}

/// "SGD, batch=1" to "SGD, batch=100" become "SGD, batch=1 … 100".
QString sweepLabel(const QString& first, const QString& last) {
    const auto differs =
        std::mismatch(first.begin(), first.end(), last.begin(), last.end()).first - first.begin();
    const qsizetype cut = std::max(last.left(differs).lastIndexOf('='), last.left(differs).lastIndexOf(' '));
    return first + QStringLiteral(u" … ") + last.mid(cut + 1);
}

std::vector<LegendEntry> legendOf(const FigureRequest& request) {
    const Plan& plan = request.results->plan;
    // A curve is named if any panel shows it.
    const std::vector<CaseResults>& cases = request.results->cases;
    std::set<const Curve*> visible;
    for (const CaseResults& one : cases) {
        for (const PlotSpec& plot : request.plots) {
            for (const Curve* curve : curvesOfPlot(plan, one, plot.options)) {
                const bool isLeftOut = one.logs && !curve->result;
                if ((request.onScreen || plot.options.flag("export")) && !isLeftOut) {
                    visible.insert(&cases[0].curves.at(static_cast<std::size_t>(curve - one.curves.data())));
                }
            }
        }
    }
    const bool crowded = visible.size() > (request.onScreen ? 10 : 20);
    const auto winners = winnersOfSweeps(plan, cases[0]);
    std::vector<LegendEntry> legend;
    for (const Curve* curve : visible) {
        const CurveSpec& spec = curve->spec;
        if (request.onScreen && spec.members == 1) {
            continue; // The list of methods has its colour.
        }
        Stroke stroke = strokeOf(plan, spec, request.paper);
        if (cases.size() == 1 && !crowded) {
            stroke = emphasised(stroke, plan.runs[spec.run], spec, winners[spec.run]);
        }
        if (crowded && !legend.empty() && legend.back().curve.run == idOf(spec).run) {
            const QString first = qt((curve - spec.member)->spec.label);
            legend.back() = {{legend.back().curve.run},
                             sweepLabel(first, qt(spec.label)),
                             legend.back().stroke,
                             stroke.color};
        } else {
            const bool oneWinner = request.results->cases.size() == 1;
            legend.push_back({idOf(spec),
                              qt(oneWinner ? curve->fullLabel() : spec.label),
                              stroke,
                              {},
                              curve->member().settings});
        }
    }
    return legend;
}

std::string dataNoteOf(const CaseResults& results) {
    const Problem::Definition& problem = results.definition;
    const std::string size = formatCount(problem.rows) + " × " + formatCount(problem.features);
    const std::string model = problem.model == Problem::Definition().model ? "" : problem.model + " model, ";
    return "Data: " + results.data.name + " (" +
           (results.data.description.empty() ? size : results.data.description) + "), " + model +
           problem.loss + " loss. ";
}

QString noteOf(const Figure& figure, const Options& settings, std::size_t repeats) {
    const auto anyPanel = [&](const auto& test) { return std::ranges::any_of(figure.panels, test); };
    QStringList parts;
    for (const Panel& panel : figure.panels) {
        if (!panel.goal.isEmpty()) {
            parts << panel.goal;
        }
    }
    if (repeats > 1 &&
        anyPanel([](const Panel& panel) { return panel.yQuantity || !panel.ribbons.empty(); })) {
        parts << QString("Lines: medians of %1 repeats.").arg(repeats);
    }
    if (anyPanel([](const Panel& panel) { return !panel.ribbons.empty(); })) {
        const double share = settings.number("band");
        parts << qt("Bands: " + formatRounded(50 - 50 * share, 3) + "% to " +
                    formatRounded(50 + 50 * share, 3) + "% quantiles.");
    }
    const auto hasMarks = [&](Marker marker) {
        return anyPanel([&](const Panel& panel) {
            return panel.xQuantity && std::ranges::any_of(panel.marks, [&](const Marks& marks) {
                       return marks.stroke.marker == marker && !marks.hollow;
                   });
        });
    };
    if (hasMarks(Marker::Cross)) {
        parts << "Cross: diverged.";
    }
    if (hasMarks(Marker::Down)) {
        parts << "Triangles on the floor: zero or below.";
    }
    for (const Panel& panel : figure.panels) {
        if (!panel.note.isEmpty()) {
            parts << panel.note.split('\n');
        }
    }
    parts.removeDuplicates();
    return parts.join(' ');
}

void noteUnknownRuns(const FigureRequest& request, std::size_t p, Figure& figure) {
    const auto& [kind, plot] = request.plots[p];
    for (const std::string& name : unknownRunsOf(request.results->plan, plot)) {
        (request.onScreen ? figure.remarks : figure.omissions) << qt(
            "Plot " + std::to_string(p + 1) + " asks for " + inQuotes(name) + ", but no run has that label.");
    }
}

} // namespace

std::vector<std::optional<std::size_t>> winnersOfSweeps(const Plan& plan, const CaseResults& results) {
    std::vector<std::optional<std::size_t>> winners(plan.runs.size());
    const auto isOfSweep = [](const Curve& curve) { return curve.spec.members > 1; };
    if (!results.finished() || std::ranges::none_of(results.curves, isOfSweep)) {
        return winners;
    }
    for (const std::size_t index : rankRuns(plan, results)) {
        const CurveSpec& spec = results.curves[index].spec;
        if (spec.members > 1 && !winners[spec.run]) {
            winners[spec.run] = spec.member;
        }
    }
    return winners;
}

std::vector<CurveId> prominentCurves(const FigureRequest& request, const CaseResults& results) {
    constexpr std::size_t mostToldByColor = 5;
    constexpr std::size_t leadersNamed = 3;
    if (!request.onScreen) {
        return {};
    }
    const Plan& plan = request.results->plan;
    const std::vector<const Curve*> visible = visibleCurves(plan, results);
    std::vector<CurveId> prominent;
    if (visible.size() > mostToldByColor && results.finished()) {
        const std::vector<std::size_t> ranking = rankRuns(plan, results);
        for (const std::size_t leader : std::span(ranking).first(std::min(leadersNamed, ranking.size()))) {
            prominent.push_back(idOf(results.curves[leader].spec));
        }
    }
    for (const Curve* curve : visible) {
        const bool isSelected =
            idOf(curve->spec).run == request.selectedRun && curve->spec.members <= mostToldByColor;
        if (isSelected || visible.size() <= mostToldByColor) {
            prominent.push_back(idOf(curve->spec));
        }
    }
    return prominent;
}

Stroke PlotContext::strokeOf(const CurveSpec& curve) const {
    constexpr double thin = 0.55;
    Stroke stroke = ui::strokeOf(plan, curve, request.paper);
    if (request.onScreen && curve.members == 1 && !isProminent(curve) && results.finished()) {
        stroke.weight *= thin;
    }
    return emphasised(stroke, plan.runs[curve.run], curve, winners[curve.run]);
}

QString PlotContext::titleOf(Quantity quantity) const {
    const bool gap = quantity == Quantity::Gap || quantity == Quantity::BestGap;
    const Reference reference = results.reference();
    return gap && !std::isnan(reference.objective) && !reference.certified ? "Gap to the best value seen"
                                                                           : qt(infoOf(quantity).title);
}

Quantity horizontalOf(const Options& plot, const CaseResults& results) {
    return results.logs && !plot.given("x") ? results.logs->axis : quantityNamed(plot.text("x"));
}

std::string verticalOf(const Options& plot, const CaseResults& results) {
    return results.logs && !plot.given("y") ? results.logs->metric : plot.text("y");
}

bool isLogarithmic(const Options& plot, const CaseResults& results) {
    if (!plot.is("y_scale", "auto")) {
        return plot.is("y_scale", "log");
    }
    const std::string shown = verticalOf(plot, results);
    return results.logs ? namesBatchSize(shown)
                        : isQuantityKey(shown) && infoOf(quantityNamed(shown)).logarithmic;
}

void fitAxis(Axis& axis, double low, double high, double margin) {
    if (!(low <= high)) {
        low = axis.logarithmic ? 1 : 0;
        high = axis.logarithmic ? 100 : 1;
    }
    axis.low = std::clamp(low, axis.logarithmic ? 1e-200 : -1e200, 1e200);
    axis.high = std::clamp(high, axis.low, 1e200);
    if (axis.high - axis.low <= 1e-12 * std::abs(axis.high)) {
        axis.high = axis.logarithmic ? 10 * axis.high
                                     : axis.high + std::max(std::abs(axis.high) / 2,
                                                            axis.wholeNumbers || axis.high == 0 ? 1.0 : 0.0);
    }
    std::tie(axis.low, axis.high) = std::pair(axis.fromUnit(-margin), axis.fromUnit(1 + margin));
}

Figure buildFigure(const FigureRequest& request) {
    const Results& results = *request.results;
    const Options& settings = request.figure;
    Figure figure{.title = qt(settings.value("title").toPlainText())};
    const CaseResults nothing;
    for (std::size_t p = 0; p < request.plots.size(); ++p) {
        const auto& [kind, plot] = request.plots[p];
        noteUnknownRuns(request, p, figure);
        const std::size_t parts = kind->spansCases ? 1 : std::max<std::size_t>(results.cases.size(), 1);
        for (std::size_t c = 0; c < parts && (request.onScreen || plot.flag("export")); ++c) {
            const PlotContext context{
                request,  results.plan, c < results.cases.size() ? results.cases[c] : nothing, c, *kind, plot,
                settings, figure};
            std::vector<Panel> panels = panelsOf(context);
            applySettings(context, panels);
            for (Panel& panel : panels) {
                if (request.onScreen || panel.message.isEmpty()) {
                    figure.panels.push_back(std::move(panel));
                } else {
                    figure.omissions << QString("plot %1 is empty, and is left out. ").arg(p + 1) +
                                            panel.message;
                }
            }
        }
    }
    if (!results.cases.empty()) {
        const bool onlyRows =
            std::ranges::all_of(figure.panels, [](const Panel& panel) { return !panel.patches.empty(); });
        const std::vector<LegendEntry> runs = onlyRows ? std::vector<LegendEntry>() : legendOf(request);
        figure.legend.insert(figure.legend.begin(), runs.begin(), runs.end());
        figure.note = noteOf(figure, settings, results.plan.repeats);
    }
    if (!request.onScreen && results.cases.size() == 1 && results.cases[0].title.empty() &&
        !results.cases[0].logs) {
        figure.note = (qt(dataNoteOf(results.cases[0])) + figure.note).trimmed();
    }
    if (!request.onScreen && !settings.flag("note")) {
        figure.note.clear();
    }
    const auto isBound = [](const Line& line) { return line.role == Line::Role::Bound && !line.labelled; };
    if (std::ranges::any_of(figure.panels,
                            [&](const Panel& panel) { return std::ranges::any_of(panel.lines, isBound); })) {
        figure.legend.push_back({.label = "theoretical bound", .stroke = {.dash = Dash::Dotted}});
    }
    figure.remarks.removeDuplicates();
    return figure;
}

Figure buildExportFigure(const Results& results, const std::stop_token& stop) {
    const Plan& plan = results.plan;
    FigureRequest request{.results = &results,
                          .plots = plan.plots,
                          .figure = plan.figure,
                          .paper = plan.figure.flag("greyscale") ? Paper::Greyscale : Paper::Print};
    const bool hasPath = std::ranges::any_of(request.plots, [](const PlotSpec& plot) {
        return plot.needs(PlotKind::Extra::Contours) && plot.options.flag("export");
    });
    for (const CaseResults& one : results.cases) {
        const LandscapeRequest landscape(plan, one);
        request.landscapes.push_back(
            hasPath && landscape.isReady() ? std::make_shared<Landscape>(landscape.compute(stop)) : nullptr);
    }
    Figure figure = buildFigure(request);
    figure.omissions.removeDuplicates();
    if (figure.panels.empty() && !figure.omissions.empty()) {
        throw InputError("there is nothing to draw: " + figure.omissions.join(' ').toStdString());
    }
    return figure;
}

} // namespace crescendo::ui
