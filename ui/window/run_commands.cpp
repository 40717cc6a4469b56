#include "ui/window/run_commands.h"

#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/model/background_job.h"
#include "ui/model/subject.h"

#include <QInputDialog>
#include <QMainWindow>
#include <QMenu>
#include <QSettings>
#include <QStatusBar>
#include <QToolBar>
#include <QToolButton>

namespace crescendo::ui {
namespace {

void askToContinue(Workbench& workbench, QWidget* parent) {
    auto* dialog = new QInputDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Continue"));
    dialog->setLabelText(tr("All methods are tuned and run again, with a larger budget.\nMore passes:"));
    dialog->setDoubleRange(0.1, 1e6);
    dialog->setDoubleDecimals(1);
    dialog->setDoubleValue(10);
    QObject::connect(dialog, &QInputDialog::doubleValueSelected, &workbench.runs,
                     &RunController::continueFor);
    dialog->open();
}

QAction* makeAutoRun(RunController& runs, QMenu* menu) {
    QAction* action = makeCommand(
        menu, {"auto-run", tr("&Auto-run"), {}, {}, tr("Rerun what an edit affects, at once")}, {});
    action->setCheckable(true);
    action->setChecked(QSettings().value("auto-run", true).toBool());
    runs.setAutoRun(action->isChecked());
    QObject::connect(action, &QAction::toggled, &runs, [&runs](bool on) {
        runs.setAutoRun(on);
        QSettings().setValue("auto-run", on);
    });
    return action;
}

QAction* makeClearStore(const std::shared_ptr<Store>& store, QMenu* menu, QStatusBar* status) {
    auto* job = new BackgroundJob(menu);
    QObject::connect(job, &BackgroundJob::failed, status,
                     [status](const QString& message) { status->showMessage(message); });
    const auto clear = [store, status](const std::stop_token&) {
        const double bytes = store->usage().bytes;
        store->clear();
        return [status, bytes] {
            status->showMessage(
                tr("Removed %1 of stored results").arg(QString::fromStdString(formatBytes(bytes))), 6000);
        };
    };
    QAction* action = makeCommand(menu,
                                  {"clear store",
                                   tr("C&lear Stored Results"),
                                   {},
                                   {},
                                   tr("Remove the finished runs that are kept for reuse")},
                                  [job, clear] { job->start(clear); });
    action->setEnabled(store != nullptr);
    return action;
}

} // namespace

void addRunCommands(Workbench& workbench, Timeline& timeline, QMenu* menu, QToolBar* bar) {
    RunController& runs = workbench.runs;
    QAction* run = makeCommand(
        menu, {"run", tr("&Run"), "run", tr("F5"), tr("Run what has no results, or else everything again")},
        [&runs] { runs.run(); });
    QAction* stop =
        makeCommand(menu, {"stop", tr("&Stop"), "stop", tr("Esc"), tr("Stop loading and running")},
                    [&runs] { runs.stop(); });
    QAction* more = makeCommand(
        menu,
        {"continue", tr("&Continue for More Passes…"), "more", tr("F8"), tr("Continue for more passes")},
        [&workbench, bar] { askToContinue(workbench, bar->window()); });
    QAction* autoRun = makeAutoRun(runs, menu);
    menu->addActions({run, stop, more, autoRun});
    showOnlyFor(Subject::Runs, workbench, run, more, autoRun);
    bar->addActions({run, stop});
    for (QAction* action : {run, stop}) {
        qobject_cast<QToolButton*>(bar->widgetForAction(action))
            ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    }
    menu->addSeparator();
    timeline.fillMenu(menu);
    menu->addSeparator();
    menu->addAction(makeClearStore(runs.session().options().store, menu,
                                   qobject_cast<QMainWindow*>(bar->window())->statusBar()));
    QObject::connect(&runs, &RunController::stateChanged, menu, [=, &workbench] {
        const RunController& state = workbench.runs;
        const bool hasRuns = !workbench.experiment().runs.empty() && !state.isOpening();
        run->setEnabled(hasRuns);
        stop->setEnabled(state.isBusy());
        more->setEnabled(hasRuns && !state.isBusy() && state.isCurrent() && !state.isViewing());
    });
}

} // namespace crescendo::ui
