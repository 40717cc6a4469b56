#include "ui/window/export_commands.h"

#include "core/analysis/visible_curves.h"
#include "core/store/result_files.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/export/export_dialog.h"
#include "ui/export/figure_formats.h"
#include "ui/model/subject.h"

#include <QApplication>
#include <QClipboard>
#include <QFileInfo>
#include <QMenu>
#include <QMimeData>

namespace crescendo::ui {

ExportCommands::ExportCommands(Workbench& workbench, LiveFigure& figure, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      figure_(figure),
      window_(window),
      figureCommand_(makeCommand(this,
                                 {"export figure", tr("&Export Figure…"), "export", tr("Ctrl+E"),
                                  tr("Export the plots for a paper"), tr("Export")},
                                 [this] { showFigureDialog(); })) {}

void ExportCommands::fillMenu(QMenu* menu) {
    QList<QAction*> commands{figureCommand_};
    commands << makeCommand(this,
                            {"copy figure",
                             tr("&Copy Figure"),
                             {},
                             tr("Ctrl+Shift+C"),
                             tr("Copy the figure as it would be exported")},
                            [this] { copyFigure(currentResults(true)); });
    const auto add = [&](ExportKind kind, const QString& name, const QString& text, const QString& help) {
        commands << makeCommand(this, {"export " + name, text, {}, {}, help}, [this, kind, name] {
            askAndWrite(window_, kind, name, currentResults(true));
        });
    };
    add(ExportKind::Report, "report", tr("Export Re&port…"),
        tr("The figure, the table, and all that is needed to reproduce them"));
    add(ExportKind::Table, "table", tr("Export &Table…"), tr("The comparison as CSV, Markdown or LaTeX"));
    add(ExportKind::Across, "methods by data sets", tr("Export &Methods by Data Sets…"),
        tr("Each method's passes and test error on each data set, as CSV, Markdown or LaTeX"));
    connect(menu, &QMenu::aboutToShow, this,
            [this, across = commands.back()] { across->setVisible(workbench_.plan().cases.size() > 1); });
    add(ExportKind::Series, "series", tr("Export Plotted Ser&ies…"),
        tr("The points of every curve and band as CSV"));
    add(ExportKind::Model, "weights", tr("Export &Weights…"),
        tr("The final weights, in the units of your own columns"));
    showOnlyFor(Subject::Runs, workbench_, commands.back());
    commands << makeCommand(
        this,
        {"export results", tr("Export Result &Folder…"), {}, {}, tr("The files that crescendo run writes")},
        [this] {
            askForFolder(window_, tr("Folder for the result files"), [this](const QString& folder) {
                job_.enqueue(
                    [this, folder, results = currentResults(false).detached()](const std::stop_token&) {
                        writeResultFiles(results, folder.toStdString());
                        return [this, folder] { emit succeeded(tr("Wrote the results to %1").arg(folder)); };
                    });
            });
        });
    menu->addActions(commands);
    connect(&workbench_.runs, &RunController::stateChanged, this, [this, commands] {
        for (QAction* command : commands) {
            command->setEnabled(workbench_.runs.isCurrent() && !workbench_.experiment().runs.empty());
        }
    });
}

void ExportCommands::saveWinner(std::size_t caseIndex, std::size_t curve) {
    askWhereToSave(
        window_, tr("Save the best method's settings, and its model beside them"), "best",
        {tr("Experiment (*.toml)")}, [=, this, results = figure_.results().detached()](const QString& path) {
            job_.enqueue([=, this](const std::stop_token&) {
                const QString model =
                    qt(exportCurve(results, caseIndex, curve, path.toStdString()).filename().string());
                return [=, this] {
                    emit succeeded(model.isEmpty() ? tr("Wrote %1; this run kept no weights").arg(path)
                                                   : tr("Wrote the settings to %1, and to %2 the final "
                                                        "weights, which apply to your unscaled columns")
                                                         .arg(QFileInfo(path).fileName(), model));
                };
            });
        });
}

Results ExportCommands::currentResults(bool zoomed) const {
    Results results = workbench_.results();
    if (zoomed && figure_.isZoomed()) {
        Experiment asShown = results.plan.experiment;
        asShown.plots = figure_.zoomedPlots();
        results.plan = planOf(asShown);
    }
    return results;
}

void ExportCommands::showFigureDialog() {
    // The zoom becomes a setting, so that the experiment file gives the same figure.
    if (figure_.isZoomed()) {
        Experiment zoomed = workbench_.experiment();
        zoomed.plots = figure_.zoomedPlots();
        workbench_.document.edit(tr("Keep the zoom"), zoomed);
    }
    auto* dialog = new ExportDialog(workbench_, window_);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &ExportDialog::saveRequested, this,
            [this, dialog] { askAndWrite(dialog, ExportKind::Figure, "figure", currentResults(false)); });
    connect(dialog, &ExportDialog::copyRequested, this, [this] { copyFigure(currentResults(false)); });
    connect(this, &ExportCommands::succeeded, dialog,
            [dialog](const QString& message) { dialog->showOutcome(message, false); });
    connect(&job_, &BackgroundJob::failed, dialog,
            [dialog](const QString& message) { dialog->showOutcome(message, true); });
    dialog->open();
}

void ExportCommands::askAndWrite(QWidget* parent, ExportKind kind, const QString& name,
                                 const Results& results) {
    QStringList filters;
    for (const ExportFormat& format : formatsOf(kind)) {
        filters << qt(format.description + " (*" + format.suffix + ")");
    }
    askWhereToSave(
        parent, tr("Export the %1").arg(name), name, filters, [this, kind, results](const QString& path) {
            // A report and the weights are records of the whole experiment. Of logs, the user chooses what
            // that is.
            const bool isWhole = (kind == ExportKind::Report || kind == ExportKind::Model) &&
                                 !results.plan.experiment.isOfLogs();
            const Results wanted = isWhole ? results : withoutHiddenRuns(results).value_or(results);
            job_.enqueue([this, kind, path, copy = wanted.detached()](const std::stop_token& stop) {
                exportTo(kind, copy, path.toStdString(), stop);
                return [this, path] { emit succeeded(tr("Wrote %1").arg(path)); };
            });
        });
}

void ExportCommands::copyFigure(const Results& results) {
    job_.enqueue(
        [this, copy = withoutHiddenRuns(results).value_or(results).detached()](const std::stop_token& stop) {
            const Figure figure = buildExportFigure(copy, stop);
            const Page page = layOut(figure, copy.plan.experiment.figure);
            return [this, image = toImage(figure, page, page.dotsPerInch), svg = toSvg(figure, page),
                    pdf = toPdf(figure, page)] {
                auto* contents = new QMimeData;
                contents->setImageData(image);
                contents->setData("image/svg+xml", svg);
                contents->setData("application/pdf", pdf);
                QApplication::clipboard()->setMimeData(contents);
                emit succeeded(tr("Copied the figure"));
            };
        });
}

} // namespace crescendo::ui
