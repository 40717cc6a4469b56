#include "ui/panels/welcome.h"

#include "core/setup/schedule_race.h"
#include "core/support/text.h"
#include "ui/common/theme.h"
#include "ui/model/edits.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QSlider>

namespace crescendo::ui {
namespace {

// At position p the sample has all rows after 2^(−p/4) passes.
constexpr double positionsPerOctave = 4;
constexpr int slowestPosition = -24;
constexpr int fastestPosition = 20;

/// Of the example's last run; none if this is not the example, or its runs have been replaced.
std::vector<SchedulePoint> growthOfExample(const Experiment& experiment) {
    static const Experiment example = exampleExperiment();
    if (!isExample(experiment) || experiment.data != example.data ||
        !std::ranges::equal(
            experiment.runs, example.runs, {}, [](const Settings& run) { return run["label"]; },
            [](const Settings& run) { return run["label"]; })) {
        return {};
    }
    return pointsByPassesOf(experiment.runs.back());
}

} // namespace

Welcome::Welcome(Workbench& workbench, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      slider_(new QSlider(Qt::Horizontal)),
      growth_(makeNote()),
      row_(new QHBoxLayout) {
    setObjectName("welcome");
    QLabel* lesson = makeNote(tr("A small sample learns fast and then stalls; all rows start slowly; a "
                                 "sample that grows in time gets the best of both."));
    lesson->setForegroundRole(QPalette::WindowText);
    QFont bold = font();
    bold.setBold(true);
    lesson->setFont(bold);

    slider_->setObjectName("growth");
    slider_->setAccessibleName(tr("How fast the sample grows"));
    slider_->setRange(slowestPosition, fastestPosition);
    slider_->setPageStep(4);
    slider_->setFixedWidth(9 * fontMetrics().height());
    growth_->setWordWrap(false);
    row_->addWidget(new QLabel(tr("Grow slower")));
    row_->addWidget(slider_);
    row_->addWidget(new QLabel(tr("faster")));
    row_->addSpacing(fontMetrics().height());
    row_->addWidget(growth_, 1);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(4, 4, 0, 2);
    column->setSpacing(3);
    column->addWidget(lesson);
    column->addLayout(row_);

    connect(slider_, &QSlider::valueChanged, this, &Welcome::changeGrowth);
    connect(&workbench.document, &Document::changed, this, &Welcome::showGrowth);
    showGrowth();
}

void Welcome::addButton(const QString& text, const std::function<void()>& act) {
    auto* button = new QPushButton(text);
    connect(button, &QPushButton::clicked, this, act);
    row_->addWidget(button);
}

void Welcome::showGrowth() {
    const std::vector<SchedulePoint> points = growthOfExample(workbench_.experiment());
    setVisible(points.size() == 2);
    if (points.size() == 2) {
        const QSignalBlocker quiet(slider_);
        slider_->setValue(static_cast<int>(std::lround(-positionsPerOctave * std::log2(points[1].passes))));
        const Value& budget = workbench_.experiment().budget["passes"];
        const bool isInTime = !budget.isNumber() || points[1].passes <= budget.number();
        growth_->setText(
            (isInTime ? tr("It reaches %1 rows at pass %2.") : tr("It would reach %1 rows only at pass %2."))
                .arg(qt(formatCount(static_cast<std::size_t>(points[1].rows))),
                     qt(formatRounded(points[1].passes, 2))));
    }
}

void Welcome::changeGrowth(int position) {
    Experiment next = workbench_.experiment();
    std::vector<SchedulePoint> points = growthOfExample(next);
    points.at(0).passes = 0;
    points.at(1).passes = std::exp2(-position / positionsPerOctave);
    next.runs.back() = withPointsMoved(next.runs.back(), points);
    // Playing with the example is no work that anyone should be asked to save.
    if (workbench_.document.isUntouched()) {
        workbench_.document.reset(next, {});
    } else {
        workbench_.document.edit(tr("Change the growth"), next, "growth");
    }
}

} // namespace crescendo::ui
