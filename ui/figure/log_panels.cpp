// Plots of a logged metric against steps, epochs, examples or time.
#include "core/analysis/visible_curves.h"
#include "core/experiment/log_settings.h"
#include "core/logs/log_names.h"
#include "core/results/logged_metric.h"
#include "core/support/text.h"
#include "ui/figure/band_cache.h"
#include "ui/figure/build.h"
#include "ui/figure/curve_ranges.h"
#include "ui/figure/styles.h"

#include <algorithm>
#include <utility>

namespace crescendo::ui {

namespace {

/// Adds the points from `first` up to `end`. If they are more than twice the `stretches`, only the extremes
/// of each stretch are added.
void addOutline(QPolygonF& points, const Vector& x, const Vector& y, std::size_t first, std::size_t end,
                std::size_t stretches) {
    const std::size_t length = std::max<std::size_t>((end - first) / stretches, 1);
    for (std::size_t start = first; start < end; start += length) {
        const std::span stretch = std::span(y).subspan(start, std::min(length, end - start));
        const auto [lowest, highest] = std::ranges::minmax_element(stretch);
        const std::size_t earlier =
            start + static_cast<std::size_t>(std::min(lowest, highest) - stretch.begin());
        const std::size_t later =
            start + static_cast<std::size_t>(std::max(lowest, highest) - stretch.begin());
        points << QPointF(x[earlier], y[earlier]);
        if (later != earlier) {
            points << QPointF(x[later], y[later]);
        }
    }
}

/// Only a plunge at the very start is left out, where it would flatten all that follows.
double topAfterPlunge(const std::vector<Panel>& panels) {
    constexpr double shareOfStart = 0.1;
    constexpr double headroom = 1.5;
    double low = infinity;
    double high = -infinity;
    for (const Panel& panel : panels) {
        for (const Line& line : panel.lines) {
            for (const QPointF& point : line.points) {
                if (line.role == Line::Role::Main && point.x() >= shareOfStart * line.points.back().x() &&
                    std::isfinite(point.y())) {
                    low = std::min(low, point.y());
                    high = std::max(high, point.y());
                }
            }
        }
    }
    return low < high ? low + headroom * (high - low) : infinity;
}

class LogPlot {
public:
    explicit LogPlot(const PlotContext& context)
        : context_(context),
          x_(horizontalOf(context.plot, context.results)),
          metric_(verticalOf(context.plot, context.results)),
          bands_(context.request.bands != nullptr ? *context.request.bands : ownBands_) {}

    std::vector<Panel> build() {
        std::vector<Panel> panels;
        const bool split = context_.figure.flag("split");
        for (const Curve* curve : curvesOfPlot(context_.plan, context_.results, context_.plot)) {
            if (panels.empty() || split) {
                panels.push_back(blank());
                panels.back().caption = split ? qt(curve->spec.label) : QString();
            }
            addGroup(panels.back(), *curve);
        }
        panels.resize(std::max<std::size_t>(panels.size(), 1), blank());
        const bool isSize = namesBatchSize(metric_);
        fitCurveAxes(panels, {.xView = context_.plot.value("x_range"),
                              .falls = isHigherBetter(metric_) == false,
                              .diverged = diverged_,
                              .top = context_.plot.given("x_range") ? infinity : topAfterPlunge(panels),
                              .margin = isSize ? 0.1 : 0.04});
        std::ranges::for_each(panels, [this](Panel& panel) { finish(panel); });
        return panels;
    }

private:
    Panel blank() const {
        return {.x = {.title = logAxisOf(x_).title,
                      .logarithmic = context_.plot.is("x_scale", "log"),
                      .wholeNumbers = x_ == Quantity::Iteration || x_ == Quantity::Gradients},
                .y = {.title = qt(titleOfMetric(metric_)),
                      .logarithmic = isLogarithmic(context_.plot, context_.results),
                      .wholeNumbers = namesBatchSize(metric_)},
                .xQuantity = x_};
    }

    /// On the screen a long curve keeps its ends and its extremes, finely within the view and coarsely
    /// outside it.
    QPolygonF points(const Vector& x, const Vector& y) const {
        constexpr std::size_t stretchesInView = 3000;
        constexpr std::size_t stretchesOutside = 200;
        QPolygonF points;
        if (!context_.request.onScreen || x.size() < 2 * stretchesInView) {
            addOutline(points, x, y, 0, x.size(), SIZE_MAX);
            return points;
        }
        const Value& view = context_.plot.value("x_range");
        const auto indexOf = [&](double position) {
            return static_cast<std::size_t>(std::ranges::lower_bound(x, position) - x.begin());
        };
        const std::size_t last = x.size() - 1;
        const std::size_t from =
            std::clamp<std::size_t>(view.isList() ? indexOf(view.list()[0].number()) : 0, 2, last) - 1;
        const std::size_t to =
            std::clamp(view.isList() ? indexOf(view.list()[1].number()) + 1 : last, from, last);
        points << QPointF(x[0], y[0]);
        addOutline(points, x, y, 1, from, stretchesOutside);
        // A logarithmic axis gives as much room to each doubling.
        for (std::size_t start = from; start < to;) {
            const std::size_t end = context_.plot.is("x_scale", "log") ? std::min(2 * start, to) : to;
            addOutline(points, x, y, std::exchange(start, end), end, stretchesInView);
        }
        addOutline(points, x, y, to, last, stretchesOutside);
        return points << QPointF(x[last], y[last]);
    }

    const BandCache::Entry& bandOf(const std::shared_ptr<const CurveResult>& runs) {
        return bands_.bandOf(runs, x_, metric_, context_.figure.number("band"),
                             context_.plot.flag("average"));
    }

    /// From where a run has diverged, the band would fill the plot.
    void addRibbon(Panel& panel, const CurveSpec& spec, const Band& band) {
        Ribbon ribbon{idOf(spec), context_.strokeOf(spec).color, points(band.x, band.low),
                      points(band.x, band.high)};
        const auto open = std::ranges::mismatch(band.low, band.high, [](double low, double high) {
                              return std::isfinite(high - low);
                          }).in1;
        if (open != band.low.end()) {
            const auto isBeyond = [end = band.x[static_cast<std::size_t>(open - band.low.begin())]](
                                      const QPointF& point) { return point.x() >= end; };
            ribbon.lower.removeIf(isBeyond);
            ribbon.upper.removeIf(isBeyond);
            notes_ << "A band ends where one of its runs diverges.";
        }
        panel.ribbons.push_back(ribbon);
    }

    void addRuns(Panel& panel, const Curve& curve, const std::shared_ptr<const CurveResult>& runs,
                 Dash dash) {
        const std::vector<Series>& series = bandOf(runs).runs;
        for (std::size_t r = 0; r < series.size(); ++r) {
            panel.lines.push_back({Line::Role::Repeat,
                                   idOf(curve.spec),
                                   qt(runs->repeats[r].name),
                                   {context_.strokeOf(curve.spec).color, dash},
                                   points(series[r].x, series[r].y)});
        }
    }

    void addGroup(Panel& panel, const Curve& curve) {
        if (curve.leftOut && context_.request.onScreen) {
            addRuns(panel, curve, curve.leftOut, Dash::Dashed);
            notes_ << "Thin dashes: runs that are left out.";
        }
        if (!curve.result) {
            return;
        }
        const auto& [runs, band, window, isUsed] = bandOf(curve.result);
        if (band.x.empty()) {
            return;
        }
        const CurveId id = idOf(curve.spec);
        const Stroke stroke = context_.strokeOf(curve.spec);
        const bool isCrowdedOut =
            context_.request.onScreen && !context_.isProminent(curve.spec) && !context_.figure.flag("split");
        if (!isCrowdedOut && band.low != band.high) {
            addRibbon(panel, curve.spec, band);
        }
        if (runs.size() > 1 && context_.figure.flag("single_repeats")) {
            addRuns(panel, curve, curve.result, Dash::Solid);
        }
        const bool isNamed = context_.isProminent(curve.spec) && !context_.figure.flag("split");
        panel.lines.push_back(
            {Line::Role::Main, id, qt(curve.spec.label), stroke, points(band.x, band.median), isNamed});
        if (std::isinf(band.median.back())) {
            diverged_.push_back(id);
        }
        window_ = std::max(window_, window);
        counts_.push_back(std::ranges::count_if(runs, [](const Series& run) { return !run.x.empty(); }));
    }

    void finish(Panel& panel) const {
        for (const Line& line : panel.lines) {
            if (line.role == Line::Role::Main) {
                addMarks(panel, line, std::ranges::count(diverged_, line.curve) > 0);
            }
        }
        std::ranges::stable_sort(panel.lines, {}, &Line::role);
        if (std::ranges::all_of(panel.lines, [](const Line& line) { return line.points.empty(); })) {
            panel.message =
                context_.results.logs
                    ? qt("No visible group has " + metric_ + " against " + logAxisOf(x_).word + ".")
                    : "Reading the logs.";
            return;
        }
        if (!counts_.empty() && std::ranges::max(counts_) > 1) {
            const auto [fewest, most] = std::ranges::minmax(counts_);
            panel.goal = QString("Lines: medians of %1%2 runs.")
                             .arg(fewest < most ? QString("%1 to ").arg(fewest) : QString())
                             .arg(most);
        }
        QStringList notes = notes_;
        panel.isAveraged = window_ > 1;
        if (panel.isAveraged) {
            notes.prepend(qt(titleOfMetric(metric_) + ": means of about " + formatCount(window_) +
                             " logged values, fewer at the start."));
        }
        panel.note = notes.join('\n');
        addJudgedPoint(panel);
    }

    /// Only where curves go on well beyond it, and only on the screen, beside the table that it belongs to.
    void addJudgedPoint(Panel& panel) const {
        constexpr double nearEnd = 0.98;
        const std::optional<LogSummary>& logs = context_.results.logs;
        if (context_.request.onScreen && logs && logs->axis == x_ && logs->metric == metric_) {
            if (const double end = sharedEndOf(context_.results); panel.x.toUnit(end) < nearEnd) {
                panel.rules.push_back({Qt::Vertical, end, "compared here"});
            }
        }
    }

    const PlotContext& context_;
    Quantity x_;
    std::string metric_;
    BandCache ownBands_;
    BandCache& bands_;
    std::vector<CurveId> diverged_;
    QStringList notes_;
    std::size_t window_ = 1;
    std::vector<std::ptrdiff_t> counts_; ///< Of the runs behind each line.
};

} // namespace

std::vector<Panel> logPanels(const PlotContext& context) {
    return LogPlot(context).build();
}

} // namespace crescendo::ui
