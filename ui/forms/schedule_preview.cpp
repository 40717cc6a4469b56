#include "ui/forms/schedule_preview.h"

#include "core/analysis/forecast.h"
#include "ui/common/theme.h"
#include "ui/figure/build.h"
#include "ui/forms/settings_form.h"

namespace crescendo::ui {
namespace {

Panel panelOf(const Forecast& forecast, const QPolygonF& points, double rows) {
    const Vector& x = points.empty() ? forecast.passes : forecast.iterations;
    Panel panel{.x = {.title = points.empty() ? "Passes" : "Iteration k", .wholeNumbers = !points.empty()},
                .y = {.title = "Rows", .logarithmic = true}};
    const double end = std::max(x.empty() ? 0 : x.back(), points.empty() ? 0 : 1.15 * points.back().x());
    fitAxis(panel.x, 0, end, 0.02);
    // The power leaves room for the labels above a line at n.
    fitAxis(panel.y, 1, std::pow(std::max(rows, 10.0), 1.14), 0.07);
    for (std::size_t l = 0; l < forecast.lines.size(); ++l) {
        Line line{.label = qt(forecast.lines[l].name),
                  .stroke = {paletteColor(currentPaper() == Paper::Dark && l == 0 ? 5 : static_cast<int>(l)),
                             l == 1 ? Dash::Dashed : Dash::Solid},
                  .labelled = true};
        for (std::size_t i = 0; i < x.size(); ++i) {
            line.points << QPointF(x[i], forecast.lines[l].sizes[i]);
        }
        panel.lines.push_back(std::move(line));
    }
    if (forecast.dataRunOut) {
        panel.rules.push_back({Qt::Vertical, x[*forecast.dataRunOut], "data run out"});
    }
    panel.marks.push_back({.stroke = {.marker = Marker::Circle}, .points = points, .scale = 1.6});
    (x.empty() ? panel.message : panel.caption) = qt(forecast.remark);
    return panel;
}

/// All that a schedule can depend on.
std::string problemName(const CaseResults& results) {
    const Problem::Definition& problem = results.definition;
    return results.data.checksum + Value(Value::List{problem.smoothness, problem.convexity}).toToml();
}

} // namespace

SchedulePreview::SchedulePreview(Workbench& workbench, Place schedule, QWidget* parent)
    : PanelView(parent), workbench_(workbench), schedule_(std::move(schedule)) {
    setObjectName("schedule preview");
    setAccessibleName(tr("Sizes over the budget"));
    setFixedHeight(11 * fontMetrics().height());
    connect(&workbench.document, &Document::changed, this, &SchedulePreview::refresh);
    connect(&workbench.runs, &RunController::resultsChanged, this, [this] {
        if (!workbench_.results().cases.empty() &&
            problemName(workbench_.results().cases[0]) != problemShown_) {
            refresh();
        }
    });
    refresh();
}

void SchedulePreview::refresh() {
    const Experiment& experiment = workbench_.experiment();
    if (!exists(experiment, schedule_) || workbench_.results().cases.empty() ||
        experiment.valueAt(schedule_.inside("kind")).empty()) {
        return;
    }
    const CaseResults& results = workbench_.results().cases[0];
    problemShown_ = problemName(results);
    const std::vector<CurveSpec> curves = expandRuns(experiment);
    const CurveSpec& curve =
        *std::ranges::find(curves, static_cast<std::size_t>(schedule_.index), &CurveSpec::run);
    const Settings& run = curve.candidates[0].settings;
    points_.clear();
    if (const Value points = experiment.valueAt(schedule_.inside("points"));
        points.isList() && points == run["schedule"].table()["points"]) {
        for (const Value& point : points.list()) {
            points_ << QPointF(point.list()[0].number(), point.list()[1].number());
        }
    }
    Panel next = panelOf(forecastSchedule(results.definition, run, Budget::from(experiment.budget)), points_,
                         real(results.definition.rows));
    if (dragged_) {
        next.x = panel().x; // The axis must not slide away under the mouse.
    }
    setToolTip(points_.empty() ? QString()
                               : tr("Drag a point to move it. Double-click to add or remove one."));
    setPanel(std::move(next), false);
}

std::optional<qsizetype> SchedulePreview::pointAt(const QPointF& pixel) const {
    for (qsizetype i = 0; i < points_.size(); ++i) {
        if (QLineF(toPixel(points_[i]), pixel).length() < 10) {
            return i;
        }
    }
    return std::nullopt;
}

QPointF SchedulePreview::roundedPointAt(const QPointF& pixel) const {
    const QPointF point = fromPixel(pixel);
    const auto& cases = workbench_.results().cases;
    const double rows = cases.empty() ? 1 : real(cases[0].definition.rows);
    return {std::max(0.0, std::round(point.x())),
            std::clamp(std::round(point.y()), 1.0, std::max(1.0, rows))};
}

void SchedulePreview::store(const QPolygonF& points, bool continuous) {
    Value::List list;
    for (const QPointF& point : points) {
        list.emplace_back(Value::List{point.x(), point.y()});
    }
    workbench_.document.set(schedule_.inside("points"), list, continuous);
}

void SchedulePreview::mousePressEvent(QMouseEvent* event) {
    dragged_ = pointAt(event->position());
}

void SchedulePreview::mouseMoveEvent(QMouseEvent* event) {
    if (!dragged_ || *dragged_ >= points_.size()) {
        setCursor(pointAt(event->position()) ? Qt::SizeAllCursor : Qt::ArrowCursor);
        return;
    }
    const qsizetype i = *dragged_;
    QPolygonF points = points_;
    points[i] = roundedPointAt(event->position());
    points[i].setX(std::clamp(points[i].x(), i > 0 ? points[i - 1].x() + 1 : 0,
                              i + 1 < points.size() ? points[i + 1].x() - 1 : 1e15));
    store(points, true);
}

void SchedulePreview::mouseReleaseEvent(QMouseEvent* /*event*/) {
    dragged_.reset();
    refresh();
}

void SchedulePreview::mouseDoubleClickEvent(QMouseEvent* event) {
    QPolygonF points = points_;
    const QPointF added = roundedPointAt(event->position());
    const auto place = std::ranges::lower_bound(points, added.x(), {}, &QPointF::x);
    if (const auto hit = pointAt(event->position())) {
        points.remove(*hit);
    } else if (!points.empty() && (place == points.end() || place->x() != added.x())) {
        points.insert(place, added);
    }
    if (!points.empty()) {
        store(points, false);
    }
}

} // namespace crescendo::ui
