#include "ui/panels/logs_section.h"

#include "core/experiment/log_settings.h"
#include "ui/common/theme.h"
#include "ui/common/wording.h"
#include "ui/figure/figure.h"
#include "ui/forms/fields.h"
#include "ui/forms/settings_form.h"

#include <QComboBox>
#include <QGridLayout>
#include <QLabel>

namespace crescendo::ui {

LogsSection::LogsSection(Workbench& workbench, QWidget* parent)
    : Section(tr("Logs"), parent), workbench_(workbench), note_(makeNote()) {
    auto* grid = new QGridLayout;
    grid->setSpacing(3);
    grid->setHorizontalSpacing(6);
    grid->setColumnMinimumWidth(0, SettingsForm::labelWidth(fontMetrics()));
    grid->setColumnStretch(1, 1);
    metric_ = addChoice(grid, "metric");
    better_ = addChoice(grid, "better");
    value_ = addChoice(grid, "value");
    value_->addItems({"last", "best"});
    against_ = addChoice(grid, "against");
    better_->addItems({"lower", "higher"});
    auto* form = new SettingsForm(workbench);
    form->add({"logs"}, *findParameter(logParameters(), "group"));
    note_->setObjectName("logs note");
    body()->addLayout(grid);
    body()->addWidget(form);
    body()->addWidget(note_);
    connect(&workbench.runs, &RunController::resultsChanged, this, &LogsSection::showLogs);
}

QComboBox* LogsSection::addChoice(QGridLayout* grid, const char* key) {
    const Parameter& parameter = *findParameter(logParameters(), key);
    QComboBox* box = makeComboBox(qt(parameter.title));
    box->setObjectName(QString("logs ") + key);
    box->setToolTip(plainToolTip(qt(parameter.help)));
    auto* label = new QLabel(qt(parameter.title));
    label->setBuddy(box);
    const int row = grid->rowCount();
    grid->addWidget(label, row, 0);
    grid->addWidget(box, row, 1);
    connect(box, &QComboBox::textActivated, this, [this, box, key](const QString& text) {
        Experiment next = workbench_.experiment();
        next.logs.set(key, text.toStdString());
        if (box == metric_) {
            next.logs.remove("better");
            next.compare.remove("target");
        }
        workbench_.document.tryEdit(tr("Change the comparison"), next);
    });
    return box;
}

void LogsSection::showLogs() {
    const CaseResults& results = workbench_.firstCase();
    if (!results.logs) {
        return;
    }
    const LogSummary& logs = *results.logs;
    setSummary(qt(results.data.name + ", " + results.data.description));
    QStringList metrics;
    std::ranges::transform(logs.metrics, std::back_inserter(metrics), qt);
    QStringList axes;
    for (const LogAxis& axis : logAxes) {
        if (axis.quantity == logs.axis || std::ranges::count(logs.axes, axis.quantity) > 0) {
            axes << axis.word;
        }
    }
    setItems(metric_, metrics);
    setItems(against_, axes);
    metric_->setCurrentText(qt(logs.metric));
    better_->setCurrentIndex(logs.higherIsBetter ? 1 : 0);
    value_->setCurrentIndex(logs.takesBest ? 1 : 0);
    against_->setCurrentText(logAxisOf(logs.axis).word);

    constexpr std::size_t mostWarningsShown = 3;
    const std::vector<std::string>& warnings = results.data.warnings;
    QStringList lines{qt(logs.grouping) + (workbench_.runs.isViewing()
                                               ? QString()
                                               : tr(" New values and runs appear as they are written."))};
    for (const std::string& warning :
         std::span(warnings).first(std::min(warnings.size(), mostWarningsShown))) {
        lines << qt("⚠ " + warning);
    }
    if (warnings.size() > mostWarningsShown) {
        lines << tr("The report has all %1 warnings.").arg(warnings.size());
    }
    note_->setText(lines.join('\n'));
}

} // namespace crescendo::ui
