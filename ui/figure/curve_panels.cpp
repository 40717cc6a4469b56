// Plots of a quantity against work or time.
#include "core/analysis/bounds.h"
#include "core/analysis/good_enough.h"
#include "core/analysis/run_values.h"
#include "core/analysis/series.h"
#include "core/analysis/visible_curves.h"
#include "core/experiment/budget.h"
#include "core/support/text.h"
#include "ui/figure/build.h"
#include "ui/figure/curve_ranges.h"
#include "ui/figure/size_lines.h"

namespace crescendo::ui {
namespace {

class CurvePlot {
public:
    explicit CurvePlot(const PlotContext& context)
        : context_(context),
          x_(quantityNamed(context.plot.text("x"))),
          isReported_(!isQuantityKey(context.plot.text("y"))),
          y_(isReported_ ? Quantity::Seconds : quantityNamed(context.plot.text("y"))),
          reference_(context.results.reference()),
          budget_(context.plan.budget),
          goal_(y_ == Quantity::Gap || y_ == Quantity::TestLoss ? goodEnoughFor(context.plan, context.results)
                                                                : GoodEnough()),
          goodEnough_(goodEnoughLevel()) {
        const bool logarithmic = isLogarithmic(context.plot, context.results);
        blank_ = {.x = {.title = qt(infoOf(x_).title),
                        .logarithmic = context.plot.is("x_scale", "log"),
                        .wholeNumbers = x_ == Quantity::Iteration || x_ == Quantity::Gradients},
                  .y = {.title = context.titleOf(y_), .logarithmic = logarithmic, .wholeNumbers = isSize(y_)},
                  .yQuantity = y_,
                  .xQuantity = x_};
        if (isReported_) {
            blank_.y.title = qt(context.plot.text("y"));
        }
        // A gap of 0 to a run's own best value is no round-off, and must not stretch the axis down to that.
        const bool isTrueGap = (y_ == Quantity::Gap || y_ == Quantity::BestGap) && !reference_.isSetByRun;
        if (logarithmic && (isTrueGap || y_ == Quantity::Bias)) {
            floor_ = resolutionOf(y_, reference_);
        }
    }

    std::vector<Panel> build() {
        std::vector<Panel> panels;
        const bool split = context_.figure.flag("split");
        std::size_t lastRun = 0;
        for (const Curve* curve : curvesOfPlot(context_.plan, context_.results, context_.plot)) {
            const bool newRun = std::exchange(lastRun, curve->spec.run) != curve->spec.run;
            if (panels.empty() || (split && newRun)) {
                panels.push_back(blank_);
                panels.back().caption = split ? runCaption(curve->spec) : QString();
            }
            addCurve(panels.back(), *curve);
            if (x_ == Quantity::Seconds && curve->result && curve->result->reusesTimes()) {
                context_.output.remarks << "Some times are stored from an earlier run.";
            }
        }
        panels.resize(std::max<std::size_t>(panels.size(), 1), blank_);
        addRules(panels);
        fitCurveAxes(panels, {.xEnd = budgetEnd(),
                              .xView = context_.plot.value("x_range"),
                              .falls = falls(),
                              .diverged = diverged_,
                              .lowestOfInterest = lowestOfInterest(),
                              .margin = isSize(y_) ? 0.1 : 0.04});
        for (Panel& panel : panels) {
            finish(panel);
        }
        return panels;
    }

private:
    /// Whether the quantity is meant to fall from where it starts, so that a large rise is a blow-up.
    bool falls() const { return y_ >= Quantity::Objective && y_ <= Quantity::Distance; }

    bool isGap() const { return y_ == Quantity::Gap || y_ == Quantity::BestGap || y_ == Quantity::TestGap; }

    /// NaN unless this plot shows what the goal is about. A level that follows the runs waits for their end.
    double goodEnoughLevel() const {
        if (y_ != Quantity::Gap && y_ != Quantity::TestLoss) {
            return notANumber;
        }
        const bool isSteady = goal_.source != GoodEnough::Source::BestTestLoss || context_.results.finished();
        return goal_.target.quantity == y_ && isSteady ? goal_.target.value : notANumber;
    }

    /// A gap far below what is good enough tells nothing more, and would squeeze the part that matters.
    double lowestOfInterest() const {
        constexpr double depthShown = 300;
        return y_ == Quantity::Gap && goodEnough_ > 0 ? goodEnough_ / depthShown : -infinity;
    }

    /// Exports have a legend, and the panels of a grid are too small.
    bool hasRoomForNames() const {
        return context_.request.onScreen && context_.plan.cases.size() <= 1 && !context_.figure.flag("split");
    }

    bool isNamed(const CurveSpec& spec) const { return hasRoomForNames() && context_.isProminent(spec); }

    QString runCaption(const CurveSpec& spec) const {
        return qt(spec.members == 1 ? spec.label : context_.plan.runs[spec.run].name);
    }

    double budgetEnd() const {
        if (x_ == Quantity::Passes || x_ == Quantity::Gradients) {
            return budget_.passes * (x_ == Quantity::Passes ? 1 : real(context_.results.definition.rows));
        }
        return x_ == Quantity::Iteration ? budget_.iterations : budget_.seconds;
    }

    QPolygonF points(const Vector& x, const Vector& y) const {
        QPolygonF polygon;
        polygon.reserve(std::ssize(x));
        for (std::size_t i = 0; i < x.size(); ++i) {
            polygon << QPointF(x[i], std::max(y[i], floor_));
        }
        return polygon;
    }

    std::vector<Series> repeatsOf(const CurveResult& result) const {
        std::vector<Series> repeats;
        repeats.reserve(result.repeats.size());
        for (const RunResult& run : result.repeats) {
            repeats.push_back(isReported_ ? reportedSeriesOf(run, x_, context_.plot.text("y"))
                                          : seriesOf(run, reference_, x_, y_));
        }
        return repeats;
    }

    void addCurve(Panel& panel, const Curve& curve) {
        const CurveId id = idOf(curve.spec);
        const Stroke stroke = context_.strokeOf(curve.spec);
        const QString label = qt(curve.spec.label);
        if (curve.stale && context_.request.onScreen) {
            const Band old = bandOf(repeatsOf(*curve.stale), 0);
            panel.lines.push_back(
                {Line::Role::Stale, id, label, {stroke.color, Dash::Dashed}, points(old.x, old.median)});
        }
        if (!curve.result || (isGap() && context_.results.isOfAnotherObjective(curve))) {
            return;
        }
        const std::vector<Series> repeats = repeatsOf(*curve.result);
        const double share = context_.figure.number("band");
        const Band band = bandOf(repeats, share);
        // On the screen, the bands of many curves would hide one another.
        const bool hasBand =
            !context_.request.onScreen || context_.isProminent(curve.spec) || context_.figure.flag("split");
        if (share > 0 && hasBand && band.low != band.high) {
            panel.ribbons.push_back({id, stroke.color, points(band.x, band.low), points(band.x, band.high)});
        }
        for (std::size_t r = 0;
             repeats.size() > 1 && r < repeats.size() && context_.figure.flag("single_repeats"); ++r) {
            panel.lines.push_back({Line::Role::Repeat,
                                   id,
                                   label + QString(", repeat %1").arg(r),
                                   {stroke.color},
                                   points(repeats[r].x, repeats[r].y)});
        }
        panel.lines.push_back(
            {Line::Role::Main, id, label, stroke, points(band.x, band.median), isNamed(curve.spec)});
        if (y_ == Quantity::Batch) {
            const Line batch = panel.lines.back();
            addSampleAndAnchors(panel, curve.result->repeats[0], context_.results.definition.rows,
                                hasRoomForNames());
            if (context_.plot.flag("noise_scale") && hasBand) {
                addNoiseScale(panel, batch, curve.result->repeats[0]);
            }
        }
        const auto lost = std::ranges::count(curve.result->repeats, StopReason::Diverged, &RunResult::stop);
        if (2 * lost >= std::ssize(repeats)) {
            diverged_.push_back(id);
        }
        cuts_.emplace_back(id, playheadOf(curve.result->repeats[0]));
        if (context_.figure.flag("bounds") && (y_ == Quantity::Gap || y_ == Quantity::Distance)) {
            addBounds(panel, curve, stroke);
        }
    }

    double playheadOf(const RunResult& run) const {
        const auto later = std::ranges::find_if(run.trace, [&](const Checkpoint& checkpoint) {
            return std::min(budget_.shareSpentAt(checkpoint), 1.0) > context_.request.playhead + 1e-9;
        });
        return later == run.trace.end() || later == run.trace.begin() ? infinity : (*std::prev(later))[x_];
    }

    void addBounds(Panel& panel, const Curve& curve, const Stroke& stroke) const {
        const Theory theory = theoryOf(context_.results, curve);
        const Series clock = seriesOf(curve.result->repeats[0], reference_, Quantity::Gradients, x_);
        bool drawn = false;
        for (const Bound& bound : theory.bounds) {
            if (bound.quantity == y_) {
                Vector x = bound.iterations;
                for (std::size_t i = 0; x_ != Quantity::Iteration && i < x.size(); ++i) {
                    x[i] = clock.at(bound.gradients[i]);
                }
                panel.lines.push_back({Line::Role::Bound,
                                       idOf(curve.spec),
                                       qt(bound.guaranteed ? curve.spec.label + ", bound" : bound.name),
                                       {stroke.color, bound.guaranteed ? Dash::Dotted : Dash::DashDot},
                                       points(x, bound.values),
                                       !bound.guaranteed});
                drawn = true;
            }
        }
        if (!drawn) {
            const std::string reason = theory.bounds.empty()
                                           ? theory.obstacle
                                           : "it is for the " + infoOf(theory.bounds[0].quantity).key;
            context_.output.remarks << "No bound for " + runCaption(curve.spec) + ": " + qt(reason) + ".";
        }
    }

    void addRules(std::vector<Panel>& panels) const {
        const auto& optimum = context_.results.optimum;
        const double rows = real(context_.results.definition.rows);
        for (Panel& panel : panels) {
            if (context_.figure.flag("one_pass") && (x_ == Quantity::Passes || x_ == Quantity::Gradients)) {
                panel.rules.push_back({Qt::Vertical, x_ == Quantity::Passes ? 1 : rows, "one pass"});
            }
            if ((y_ == Quantity::Batch || y_ == Quantity::Sample) && rows > 0) {
                panel.rules.push_back({Qt::Horizontal, rows, "all rows"});
            }
            if (!std::isnan(goodEnough_)) {
                if (context_.plan.cases.size() <= 1) {
                    panel.goal = qt(goal_.meaning());
                } else if (panel.note.isEmpty()) {
                    panel.note = "Shaded: where the model is good enough on that data set.";
                }
                panel.rules.push_back({Qt::Horizontal, goodEnough_, "good enough", false,
                                       goodEnoughShade(context_.request.paper)});
            } else if (context_.figure.flag("accuracy") && isGap() && optimum &&
                       optimum->statisticalConstant > 0) {
                panel.rules.push_back(
                    {Qt::Horizontal, optimum->statisticalConstant / rows, "statistical accuracy"});
            }
            if (const auto& target = context_.request.target; target && target->first == y_) {
                panel.rules.push_back(
                    {Qt::Horizontal, target->second, qt("target " + formatRounded(target->second)), true});
            }
            // Small panels side by side need the names only once.
            for (Rule& rule : panel.rules) {
                rule.label = &panel == &panels.back() ? rule.label : QString();
            }
        }
    }

    void cut(const CurveId& id, QPolygonF& polygon) const {
        const auto found = std::ranges::find(cuts_, id, &std::pair<CurveId, double>::first);
        while (found != cuts_.end() && !polygon.empty() && polygon.back().x() > found->second) {
            polygon.pop_back();
        }
    }

    void finish(Panel& panel) const {
        for (Ribbon& ribbon : panel.ribbons) {
            cut(ribbon.curve, ribbon.lower);
            cut(ribbon.curve, ribbon.upper);
        }
        for (Line& line : panel.lines) {
            cut(line.curve, line.points);
            if (line.role == Line::Role::Main) {
                addMarks(panel, line, falls() && std::ranges::count(diverged_, line.curve) > 0);
            }
        }
        for (Marks& marks : panel.marks) {
            cut(marks.curve, marks.points);
        }
        if (isSize(y_)) {
            shareCoincidingLines(panel);
        }
        std::ranges::stable_sort(panel.lines, {}, &Line::role);
        if (std::ranges::all_of(panel.lines, [](const Line& line) { return line.points.empty(); })) {
            panel.message = whyEmpty();
        }
    }

    QString whyEmpty() const {
        const CaseResults& results = context_.results;
        if (results.definition.rows == 0) {
            return "Waiting for data.";
        }
        if (results.curves.empty()) {
            return "Add a method to see its curve.";
        }
        if (needsTestRows(y_) && results.definition.testRows == 0) {
            return "There are no test rows. Hold out a share of the data, or choose a test file.";
        }
        if (std::ranges::none_of(results.curves,
                                 [](const Curve& curve) { return curve.result != nullptr; })) {
            return "Nothing has been run yet.";
        }
        if (!results.optimum && (y_ == Quantity::TestGap || y_ == Quantity::Distance)) {
            return "Waiting for the optimum F*.";
        }
        const bool waiting = std::ranges::any_of(
            results.curves, [](const Curve& curve) { return curve.result && !curve.result->hasEnded(); });
        return waiting ? "Waiting for the first checkpoints." : "No visible run has this quantity.";
    }

    const PlotContext& context_;
    Quantity x_;
    bool isReported_; ///< By a script. It is then drawn like seconds: on a linear axis, and with no rules.
    Quantity y_;
    Reference reference_;
    Budget budget_;
    GoodEnough goal_;
    double goodEnough_;
    Panel blank_;
    double floor_ = -infinity;
    std::vector<CurveId> diverged_;
    std::vector<std::pair<CurveId, double>> cuts_;
};

} // namespace

std::vector<Panel> curvePanels(const PlotContext& context) {
    return context.plan.experiment.isOfLogs() ? logPanels(context) : CurvePlot(context).build();
}

} // namespace crescendo::ui
