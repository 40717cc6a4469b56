#include "ui/forms/schedule_preview.h"

#include "core/analysis/forecast.h"
#include "ui/common/theme.h"
#include "ui/figure/build.h"
#include "ui/forms/settings_form.h"

namespace crescendo::ui {
namespace {

Panel panelOf(const Forecast& forecast, double rows) {
    const Vector& x = forecast.passes;
    Panel panel{.x = {.title = "Passes"}, .y = {.title = "Rows", .logarithmic = true}};
    fitAxis(panel.x, 0, x.empty() ? 0 : x.back(), 0.02);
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
    setToolTip(tr("To draw a schedule, press “draw” over the plot of batch sizes."));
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
    const std::vector<CurveSpec>& curves = workbench_.plan().curves;
    const CurveSpec& curve =
        *std::ranges::find(curves, static_cast<std::size_t>(schedule_.index), &CurveSpec::run);
    setPanel(panelOf(forecastSchedule(results.definition, curve.usualCandidate().settings,
                                      workbench_.plan().budget),
                     real(results.definition.rows)),
             false);
}

} // namespace crescendo::ui
