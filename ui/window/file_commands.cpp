#include "ui/window/file_commands.h"

#include "core/analysis/comparison_table.h"
#include "core/experiment/cases.h"
#include "core/experiment/experiment_file.h"
#include "core/setup/standard_race.h"
#include "core/store/archive.h"
#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/forms/import_dialog.h"
#include "ui/forms/study_gallery.h"
#include "ui/model/edits.h"
#include "ui/window/missing_files.h"

#include <QDir>
#include <QFileInfo>
#include <QMenu>
#include <QMessageBox>
#include <QSettings>

namespace crescendo::ui {

namespace {

/// Trying a file on such a document is nothing that anyone needs to be asked to save.
bool isUntouched(Document& document) {
    return document.path().isEmpty() && document.history().count() == 0;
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

FileCommands::FileCommands(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      follower_(workbench),
      open_(makeCommand(this,
                        {"open", tr("&Open…"), "open", QKeySequence::Open,
                         tr("Open a data file or an experiment"), tr("Open")},
                        [this] {
                            askForFiles(window_, tr("Open data files or an experiment"),
                                        {tr("All files (*)"), tr("Experiments (*.toml)")},
                                        [this](const QStringList& paths) { openAll(paths); });
                        })),
      import_(makeCommand(this,
                          {"import options",
                           tr("&Import Options…"),
                           {},
                           tr("Ctrl+I"),
                           tr("See and correct how the file is read"),
                           tr("Columns…")},
                          [this] { askHowToImport(workbench_.experiment(), false); })),
      save_(makeCommand(
          this, {"save", tr("&Save Experiment"), "save", QKeySequence::Save, tr("Save the experiment")},
          [this] { save(false); })),
      gallery_(makeCommand(this,
                           {"studies", tr("S&tudies…"), "gallery", tr("Ctrl+G"),
                            tr("Repeat an experiment of the papers, and test its claims"), tr("Studies")},
                           [this] { showGallery(); })) {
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
    connect(&follower_, &FolderFollower::failed, this, &FileCommands::failed);
    connect(&follower_, &FolderFollower::opened, this, [this](const QString& folder) {
        remember(folder);
        emit opened();
    });
    connect(&workbench.runs, &RunController::failed, this, &FileCommands::askForOwnData);
}

void FileCommands::fillMenu(QMenu* menu) {
    menu->addAction(makeCommand(
        this, {"new", tr("&New from the Example"), {}, QKeySequence::New, tr("Start again from the example")},
        [this] { confirmLeaving([this] { start(exampleExperiment()); }); }));
    menu->addAction(open_);
    menu->addAction(makeCommand(
        this,
        {"open folder",
         tr("Open Result Fo&lder…"),
         {},
         tr("Ctrl+Shift+O"),
         tr("Show what crescendo run or submit has written, and follow it as it fills")},
        [this] {
            askForFolder(window_, tr("Open a result folder"), [this](const QString& path) { open(path); });
        }));
    QMenu* recent = menu->addMenu(tr("Open &Recent"));
    recent->setObjectName("recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { fillRecent(recent); });
    if (const Experiment clothes = fashionExample(); QFileInfo::exists(qt(clothes.data["path"].text()))) {
        menu->addAction(makeCommand(
            this,
            {"fashion", tr("Open &Fashion-MNIST"), {}, {}, tr("Debian's copy of the ten classes of clothes")},
            [this, clothes] { confirmLeaving([this, clothes] { start(clothes); }); }));
    }
    menu->addActions({gallery_, import_});
    menu->addSeparator();
    menu->addAction(save_);
    menu->addAction(makeCommand(this,
                                {"save as",
                                 tr("Save Experiment &As…"),
                                 {},
                                 tr("Ctrl+Shift+S"),
                                 tr("Save the experiment under another name")},
                                [this] { save(true); }));
}

void FileCommands::fillRecent(QMenu* menu) {
    menu->clear();
    for (const QString& path : QSettings().value("recent").toStringList()) {
        menu->addAction(QString(path).replace('&', "&&"), this, [this, path] { open(path); });
    }
    if (menu->isEmpty()) {
        menu->addAction(tr("Nothing yet"))->setEnabled(false);
    }
}

void FileCommands::remember(const QString& path) {
    QSettings settings;
    QStringList recent = settings.value("recent").toStringList();
    recent.removeAll(path);
    recent.prepend(path);
    settings.setValue("recent", recent.mid(0, 10));
}

void FileCommands::open(const QString& path) {
    const QString absolute = QFileInfo(path).absoluteFilePath();
    if (path.toStdString().starts_with(studyPrefix)) {
        confirmLeaving([this, path] { start(experimentNamed(path.toStdString()).experiment); });
    } else if (const QFileInfo file(absolute); file.isDir() || file.fileName() == archiveName) {
        confirmLeaving(
            [this, file] { follower_.open(QDir::cleanPath(file.isDir() ? file.filePath() : file.path())); });
    } else if (path.endsWith(".toml", Qt::CaseInsensitive)) {
        confirmLeaving([this, absolute] { openExperiment(absolute); });
    } else {
        openDataFile(absolute.toStdString());
    }
}

void FileCommands::openDataFile(const std::string& path) {
    const Experiment& present = workbench_.experiment();
    if (const auto earlier = lastUse_.find(path); earlier != lastUse_.end()) {
        Experiment next = present.data["path"] == Value(path) && !casesHaveOwnData(present)
                              ? present
                              : withDataFile(present, path);
        next.data = earlier->second.data;
        next.problem = earlier->second.problem;
        openData(next, false);
        return;
    }
    const Experiment given = withDataFile(baseForNewData(), path);
    setUpData(given, {given.data});
}

/// The standard race is sized to its data, so it is set up anew; any other keeps its methods and budget.
Experiment FileCommands::baseForNewData() const {
    const Experiment& present = workbench_.experiment();
    return isUntouched(workbench_.document) && present.runs == standardRaceFor(present).runs ? Experiment()
                                                                                             : present;
}

void FileCommands::openAll(const QStringList& paths) {
    if (paths.size() == 1) {
        open(paths[0]);
    } else if (std::ranges::any_of(paths, [](const QString& path) {
                   return path.endsWith(".toml", Qt::CaseInsensitive) || QFileInfo(path).isDir();
               })) {
        emit failed(tr("Several files open together only if all are data; open an experiment or a result "
                       "folder by itself."));
    } else if (!paths.empty()) {
        Experiment given = withDataFile(baseForNewData(), paths[0].toStdString());
        given.cases.clear();
        setUpData(given, dataOfFiles(paths));
    }
}

void FileCommands::addDataSets(const QStringList& paths) {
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

void FileCommands::setUpData(const Experiment& given, const std::vector<Settings>& files) {
    workbench_.runs.prepare(
        [this, given, files](const Monitor& monitor) {
            return [this, setUp = setUpComparison(given, files, monitor)] {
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

void FileCommands::start(const Experiment& experiment) {
    workbench_.runs.open(
        experiment,
        [this, experiment] {
            workbench_.document.reset(experiment, {});
            emit opened();
        },
        [this](const std::exception_ptr& error) { emit failed(qt(messageOf(error))); });
}

void FileCommands::showGallery() {
    auto* gallery = new StudyGallery(window_);
    gallery->setAttribute(Qt::WA_DeleteOnClose);
    connect(gallery, &StudyGallery::chosen, this, [this](const Experiment& study, bool onOwnFile) {
        if (!onOwnFile) {
            confirmLeaving([this, study] { start(study); });
            return;
        }
        askForFile(
            window_, tr("Data for the study"), {tr("All files (*)")}, [this, study](const QString& path) {
                confirmLeaving([this, study, path] {
                    workbench_.document.reset(workbench_.experiment(), {});
                    // A study holds out rows only if it asks for them.
                    Experiment given = withDataFile(study, path.toStdString());
                    given.data.set("test_fraction",
                                   given.data.contains("test_fraction") ? given.data["test_fraction"] : 0);
                    setUpData(given, {given.data});
                });
            });
    });
    gallery->open();
}

void FileCommands::openData(const Experiment& next, bool mayAsk) {
    const auto adopt = [this, next, mayAsk] {
        const Experiment previous = workbench_.experiment();
        const bool untouched = mayAsk && isUntouched(workbench_.document);
        if (untouched) {
            workbench_.document.reset(next, {});
        } else {
            workbench_.document.edit(tr("Open data"), next);
        }
        remember(qt(next.data["path"].text()));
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

QDialog* FileCommands::askHowToImport(const Experiment& experiment, bool proposes) {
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

void FileCommands::openExperiment(const QString& path) {
    ExperimentFile file;
    try {
        file = readExperiment(path.toStdString());
    } catch (const InputError& error) {
        emit failed(error.what());
        return;
    }
    locateMissingFiles(window_, file, [this, path, saved = file.experiment](const ExperimentFile& located) {
        openLocated(located, path, located.experiment != saved);
    });
}

void FileCommands::askForOwnData() {
    const ExperimentFile file{.experiment = workbench_.experiment()};
    if (file.missingFiles().empty() || window_->findChild<QMessageBox*>("missing file") != nullptr) {
        return;
    }
    locateMissingFiles(window_, file, [this](const ExperimentFile& located) {
        workbench_.document.tryEdit(tr("Locate the data"), located.experiment);
    });
}

void FileCommands::openLocated(const ExperimentFile& file, const QString& path, bool moved) {
    const auto adopt = [this, file, path, moved] {
        workbench_.document.reset(file.experiment, path);
        if (moved) {
            workbench_.document.history().resetClean();
        }
        remember(path);
        emit opened();
        if (const auto changes = file.changesIn(workbench_.results().checksums()); !changes.empty()) {
            emit failed(qt(joined(changes, ".\n") + "."));
        }
    };
    workbench_.runs.open(file.experiment, adopt, [this, file](const std::exception_ptr& failure) {
        try {
            std::rethrow_exception(failure);
        } catch (const std::exception& error) {
            emit failed(qt(file.explain(error)));
        }
    });
}

void FileCommands::save(bool askForName, const std::function<void()>& then) {
    const auto write = [this, then](const QString& path) {
        try {
            workbench_.document.saveAs(path, workbench_.results().checksums());
        } catch (const std::runtime_error& error) {
            emit failed(error.what());
            return;
        }
        remember(path);
        if (then) {
            then();
        }
    };
    const QString path = workbench_.document.path();
    if (askForName || path.isEmpty()) {
        askWhereToSave(window_, tr("Save the experiment"), path.isEmpty() ? "experiment" : path,
                       {tr("Experiment (*.toml)")}, write);
    } else {
        write(path);
    }
}

void FileCommands::confirmLeaving(const std::function<void()>& proceed) {
    finishTyping();
    if (!workbench_.document.isModified()) {
        proceed();
        return;
    }
    auto* question = new QMessageBox(QMessageBox::Question, tr("Unsaved changes"),
                                     tr("Save the changes to this experiment?"),
                                     QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    question->setAttribute(Qt::WA_DeleteOnClose);
    question->setDefaultButton(QMessageBox::Save);
    connect(question, &QMessageBox::finished, this, [this, proceed](int answer) {
        if (answer == QMessageBox::Save) {
            save(false, proceed);
        } else if (answer == QMessageBox::Discard) {
            proceed();
        }
    });
    question->open();
}

} // namespace crescendo::ui
