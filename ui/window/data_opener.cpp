#include "ui/window/data_opener.h"

#include "core/analysis/comparison_table.h"
#include "core/experiment/cases.h"
#include "core/setup/schedule_race.h"
#include "core/setup/standard_race.h"
#include "ui/common/commands.h"
#include "ui/forms/import_dialog.h"
#include "ui/model/edits.h"
#include "ui/window/recent_files.h"

#include <QFileInfo>

namespace crescendo::ui {
namespace {

/// Those that the user has added to the example; none for any other experiment.
std::vector<Settings> runsAddedToExample(const Experiment& experiment) {
    const std::vector<Settings> given = exampleExperiment().runs;
    std::vector<Settings> added;
    std::ranges::copy_if(experiment.runs, std::back_inserter(added), [&](const Settings& run) {
        // Points by passes were placed for the example's rows.
        return isExample(experiment) && pointsByPassesOf(run).empty() &&
               std::ranges::none_of(given, [&](const Settings& own) { return own["label"] == run["label"]; });
    });
    return added;
}

std::vector<Settings> dataOfFiles(const QStringList& paths) {
    std::vector<Settings> files;
    for (const QString& path : paths) {
        files.push_back({{"path", QFileInfo(path).absoluteFilePath().toStdString()}});
    }
    return files;
}

/// Whether the import dialog could help.
bool settingsCanAnswer(const std::exception_ptr& error) {
    try {
        std::rethrow_exception(error);
    } catch (const UnreadableFile&) {
        return false;
    } catch (const InputError&) {
        return true;
    }
}

} // namespace

DataOpener::DataOpener(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      import_(makeCommand(this,
                          {"import options",
                           tr("&Import Options…"),
                           {},
                           tr("Ctrl+I"),
                           tr("See and correct how the file is read"),
                           tr("Columns…")},
                          [this] { askHowToImport(workbench_.experiment(), false); })) {
    const auto follow = [this] {
        const Value& path = workbench_.experiment().data["path"];
        const bool isOneFile = path.isText() && !casesHaveOwnData(workbench_.experiment());
        import_->setEnabled(isOneFile);
        if (isOneFile) {
            lastUse_[path.text()] = workbench_.experiment();
        }
    };
    connect(&workbench.document, &Document::changed, this, follow);
    follow();
}

void DataOpener::open(const QStringList& paths) {
    if (paths.size() == 1) {
        openDataFile(paths[0].toStdString());
        return;
    }
    Experiment given = withDataFile(baseForNewData(), paths[0].toStdString());
    given.cases.clear();
    setUpData(given, dataOfFiles(paths));
}

void DataOpener::openForStudy(const Experiment& study, const QString& path) {
    workbench_.document.reset(workbench_.experiment(), {});
    Experiment given = withDataFile(study, path.toStdString());
    if (!given.data.contains("test_fraction")) {
        given.data.set("test_fraction", 0); // A study holds out rows only if it asks for them.
    }
    setUpData(given, {given.data});
}

void DataOpener::openDataFile(const std::string& path) {
    const Experiment& present = workbench_.experiment();
    if (const auto earlier = lastUse_.find(path); earlier != lastUse_.end()) {
        const bool isOpen = present.data["path"] == Value(path) && !casesHaveOwnData(present);
        Experiment next = isOpen ? present : withDataFile(baseForNewData(), path);
        if (next.runs.empty()) {
            next = earlier->second;
        }
        next.data = earlier->second.data;
        next.problem = earlier->second.problem;
        openData(next, false);
        return;
    }
    const Experiment given = withDataFile(baseForNewData(), path);
    setUpData(given, {given.data});
}

/// Nothing is kept of the example, or of an untouched standard race, which is sized to its data. Any other
/// experiment keeps its methods, penalty and budget.
Experiment DataOpener::baseForNewData() const {
    const Experiment& present = workbench_.experiment();
    const bool isStandard =
        workbench_.document.isUntouched() && present.runs == standardRaceFor(present).runs;
    return isExample(present) || isStandard || present.isOfLogs() ? Experiment() : present;
}

void DataOpener::addDataSets(const QStringList& paths) {
    workbench_.runs.prepare(
        [this, paths, next = workbench_.experiment()](const Monitor& monitor) mutable {
            for (const Settings& file : dataOfFiles(paths)) {
                const Experiment own =
                    setUpComparison({.general = next.general, .runs = next.runs}, {file}, monitor).experiment;
                next = withCaseAdded(next, own.data, own.problem);
            }
            if (next.plots.empty()) {
                next.plots = plotsForSeveralDataSets(next);
            }
            return [this, next] { workbench_.document.tryEdit(tr("Add data sets"), next); };
        },
        [this](const std::exception_ptr& error) { emit failed(qt(messageOf(error))); });
}

void DataOpener::setUpData(const Experiment& given, const std::vector<Settings>& files) {
    workbench_.runs.prepare(
        [this, given, files, added = runsAddedToExample(workbench_.experiment())](const Monitor& monitor) {
            SetUp setUp = setUpComparison(given, files, monitor);
            if (!given.runs.empty()) {
                setUp.choices.insert(setUp.choices.begin(),
                                     {"Kept as before", "the methods, the penalty and the budget"});
            }
            for (Settings run : given.runs.empty() ? added : std::vector<Settings>()) {
                run.remove("color");
                setUp.experiment.runs.push_back(std::move(run));
            }
            return [this, setUp] {
                workbench_.setUp = setUp;
                openData(setUp.experiment, true);
            };
        },
        [this, given, isOne = files.size() == 1](const std::exception_ptr& error) {
            emit failed(qt(messageOf(error)));
            if (isOne && settingsCanAnswer(error)) {
                askHowToImport(given, true);
            }
        });
}

void DataOpener::openData(const Experiment& next, bool mayAsk) {
    const auto adopt = [this, next, mayAsk] {
        const Experiment previous = workbench_.experiment();
        // Confirming a guess is no change that the user would want to undo or save.
        Experiment confirmed = previous;
        confirmed.data.remove("guessed");
        const bool onlyConfirms = previous != confirmed && next == confirmed;
        const bool untouched = (mayAsk || onlyConfirms) && workbench_.document.isUntouched();
        if (untouched) {
            workbench_.document.reset(next, {});
        } else {
            workbench_.document.edit(tr("Open data"), next);
        }
        rememberFile(qt(next.data["path"].text()));
        emit opened();
        const Dataset& data = *workbench_.results().cases.at(0).dataset;
        if (mayAsk && !data.report.columns.empty() && !casesHaveOwnData(next)) {
            connect(askHowToImport(next, false), &QDialog::rejected, this,
                    [this, untouched, previous, path = next.data["path"].text()] {
                        lastUse_.erase(path);
                        if (untouched) {
                            workbench_.document.reset(previous, {});
                        } else if (workbench_.experiment() != previous) {
                            workbench_.document.history().undo();
                        }
                    });
        }
    };
    workbench_.runs.open(next, adopt,
                         [this](const std::exception_ptr& error) { emit failed(qt(messageOf(error))); });
}

QDialog* DataOpener::askHowToImport(const Experiment& experiment, bool proposes) {
    auto* dialog =
        new ImportDialog(experiment, proposes ? std::nullopt : std::optional(workbench_.setUp), window_);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    connect(dialog, &ImportDialog::imported, this, [this](const Experiment& corrected, const SetUp& setUp) {
        workbench_.setUp = setUp;
        openData(corrected, false);
    });
    dialog->open();
    return dialog;
}

} // namespace crescendo::ui
