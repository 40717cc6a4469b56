#include "ui/window/run_commands.h"

#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/forms/fields.h"
#include "ui/model/background_job.h"
#include "ui/panels/timeline.h"

#include <QCheckBox>
#include <QComboBox>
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

QWidget* makePaceBox(RunController& runs) {
    QComboBox* box = makeComboBox(tr("Pace"));
    box->setObjectName("pace");
    box->setMinimumContentsLength(8);
    box->setToolTip(tr("Pace: the least time that runs take, so that they can be watched"));
    box->addItem(tr("Full speed"), 0);
    for (const int seconds : {1, 3, 10, 30}) {
        box->addItem(tr("Over %1 s").arg(seconds), seconds);
    }
    box->setCurrentIndex(std::max(0, box->findData(QSettings().value("pace", 3).toInt())));
    runs.setPace(box->currentData().toDouble());
    QObject::connect(box, &QComboBox::currentIndexChanged, &runs, [box, &runs] {
        runs.setPace(box->currentData().toDouble());
        QSettings().setValue("pace", box->currentData());
    });
    return box;
}

QAction* makeAutoRun(RunController& runs, QMenu* menu, QToolBar* bar) {
    QAction* action = makeCommand(
        menu, {"auto-run", tr("&Auto-run"), {}, {}, tr("Rerun what an edit affects, at once")}, {});
    auto* box = new QCheckBox(tr("Auto-run"));
    box->setToolTip(action->toolTip());
    action->setCheckable(true);
    QObject::connect(box, &QCheckBox::toggled, action, &QAction::setChecked);
    QObject::connect(action, &QAction::toggled, box, &QCheckBox::setChecked);
    action->setChecked(QSettings().value("auto-run", true).toBool());
    runs.setAutoRun(action->isChecked());
    QObject::connect(action, &QAction::toggled, &runs, [&runs](bool on) {
        runs.setAutoRun(on);
        QSettings().setValue("auto-run", on);
    });
    bar->addWidget(box);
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

void addRunCommands(Workbench& workbench, LiveFigure& figure, QMenu* menu, QToolBar* bar) {
    RunController& runs = workbench.runs;
    QAction* run = makeCommand(
        menu, {"run", tr("&Run"), "run", tr("F5"), tr("Run what has no results, or else everything again")},
        [&runs] { runs.run(); });
    QAction* pause =
        makeCommand(menu, {"pause", tr("&Pause"), "pause", tr("F6"), tr("Pause or resume the runs")},
                    [&runs] { runs.setPaused(!runs.isPaused()); });
    QAction* step = makeCommand(
        menu, {"step", tr("Single &Iteration"), "step", tr("F7"), tr("Take one iteration in every run")},
        [&runs] { runs.stepOnce(); });
    QAction* stop =
        makeCommand(menu, {"stop", tr("&Stop"), "stop", tr("Esc"), tr("Stop loading and running")},
                    [&runs] { runs.stop(); });
    QAction* more = makeCommand(
        menu,
        {"continue", tr("&Continue for More Passes…"), "more", tr("F8"), tr("Continue for more passes")},
        [&workbench, bar] { askToContinue(workbench, bar->window()); });
    pause->setCheckable(true);
    menu->addActions({run, pause, step, stop, more});
    bar->addActions({run, pause, step, stop, more});
    qobject_cast<QToolButton*>(bar->widgetForAction(run))->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    menu->addSeparator();
    menu->addAction(makeAutoRun(runs, menu, bar));
    bar->addSeparator();
    bar->addWidget(makePaceBox(runs));
    auto* timeline = new Timeline(workbench, figure);
    QAction* replay =
        makeCommand(menu, {"replay", tr("Repla&y"), "replay", tr("F9"), tr("Replay the recorded curves")},
                    [timeline] { timeline->toggleReplay(); });
    menu->addAction(replay);
    menu->addSeparator();
    menu->addAction(makeClearStore(runs.session().options().store, menu,
                                   qobject_cast<QMainWindow*>(bar->window())->statusBar()));
    bar->addAction(replay);
    bar->addWidget(timeline);
    QObject::connect(&runs, &RunController::stateChanged, menu, [=, &workbench] {
        const RunController& state = workbench.runs;
        const bool hasRuns = !workbench.experiment().runs.empty() && !state.isOpening();
        run->setEnabled(hasRuns);
        step->setEnabled(hasRuns && !state.isViewing());
        pause->setEnabled(state.isBusy());
        pause->setChecked(state.isPaused());
        stop->setEnabled(state.isBusy());
        more->setEnabled(hasRuns && !state.isBusy() && state.isCurrent() && !state.isViewing());
    });
}

} // namespace crescendo::ui
