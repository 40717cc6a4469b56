#include "ui/window/status_bar.h"

#include "ui/common/commands.h"

#include <QLabel>
#include <QProgressBar>
#include <QStatusBar>
#include <QToolButton>

namespace crescendo::ui {

void fillStatusBar(QStatusBar* bar, Workbench& workbench, ExportCommands& exports) {
    auto* state = new QLabel;
    state->setObjectName("state");
    auto* progress = new QProgressBar;
    progress->setAccessibleName(tr("Progress"));
    progress->setTextVisible(false);
    progress->setFixedSize(160, bar->fontMetrics().height() - 4);
    auto* cancel = new QToolButton;
    cancel->setText(tr("Cancel"));
    cancel->setAutoRaise(true);
    bar->setSizeGripEnabled(false);
    bar->setFixedHeight(bar->fontMetrics().height() + 10);
    bar->addPermanentWidget(state);
    bar->addPermanentWidget(progress);
    bar->addPermanentWidget(cancel);
    const auto refresh = [&workbench, &exports, state, progress, cancel,
                          wait = std::make_shared<WaitEstimate>()] {
        const RunController& runs = workbench.runs;
        const bool exporting = exports.job().isRunning();
        const Activity activity = runs.activity();
        if (!runs.isBusy() || runs.isPaused()) {
            *wait = {};
        }
        const QString doing =
            runs.isPaused() ? tr("Paused") : QString::fromStdString(wait->describe(activity));
        state->setText(exporting ? tr("Exporting") : doing);
        progress->setMaximum(exporting ? 0 : 100);
        progress->setValue(runs.isBusy() ? static_cast<int>(100 * activity.share) : 0);
        for (QWidget* widget : std::initializer_list<QWidget*>{state, progress, cancel}) {
            widget->setVisible(exporting || runs.isBusy());
        }
    };
    QObject::connect(&workbench.runs, &RunController::stateChanged, state, refresh);
    QObject::connect(&exports.job(), &BackgroundJob::runningChanged, state, refresh);
    QObject::connect(cancel, &QToolButton::clicked, bar, [&workbench, &exports] {
        exports.job().isRunning() ? exports.job().cancel() : workbench.runs.stop();
    });
    QObject::connect(&exports, &ExportCommands::succeeded, bar,
                     [bar](const QString& message) { bar->showMessage(message, 6000); });
}

} // namespace crescendo::ui
