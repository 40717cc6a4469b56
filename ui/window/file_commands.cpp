#include "ui/window/file_commands.h"

#include "core/analysis/comparison_table.h"
#include "core/experiment/experiment_file.h"
#include "core/experiment/log_settings.h"
#include "core/logs/log_folder.h"
#include "core/store/archive.h"
#include "core/store/parts.h"
#include "core/support/text.h"
#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/forms/study_gallery.h"
#include "ui/model/edits.h"
#include "ui/window/missing_files.h"
#include "ui/window/recent_files.h"

#include <QDir>
#include <QFileInfo>
#include <QMenu>
#include <QMessageBox>

namespace crescendo::ui {

namespace {

bool holdsLogs(const QString& path) {
    return QFileInfo(path).isDir() ? !isResultFolder(path.toStdString())
                                   : isLogFile(path.toStdString(), true);
}

} // namespace

FileCommands::FileCommands(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      follower_(workbench),
      data_(workbench, window),
      saving_(workbench, window),
      open_(makeCommand(this,
                        {"open", tr("&Open…"), "open", QKeySequence::Open,
                         tr("Open a data file, training logs or an experiment"), tr("Open")},
                        [this] {
                            askForFiles(window_, tr("Open data files or an experiment"),
                                        {tr("All files (*)"), tr("Experiments (*.toml)")},
                                        [this](const QStringList& paths) { openAll(paths); });
                        })),
      gallery_(makeCommand(this,
                           {"studies", tr("S&tudies…"), "gallery", tr("Ctrl+G"),
                            tr("Repeat an experiment of the papers, and test its claims"), tr("Studies")},
                           [this] { showGallery(); })) {
    connect(&data_, &DataOpener::failed, this, &FileCommands::failed);
    connect(&data_, &DataOpener::opened, this, &FileCommands::opened);
    connect(&saving_, &SaveCommands::failed, this, &FileCommands::failed);
    connect(&follower_, &FolderFollower::failed, this, &FileCommands::failed);
    connect(&follower_, &FolderFollower::opened, this, [this](const QString& folder) {
        rememberFile(folder);
        emit opened();
    });
    connect(&workbench.runs, &RunController::failed, this, &FileCommands::askForOwnData);
}

void FileCommands::fillMenu(QMenu* menu) {
    menu->addAction(makeCommand(
        this, {"new", tr("&New from the Example"), {}, QKeySequence::New, tr("Start again from the example")},
        [this] { saving_.confirmLeaving([this] { start(exampleExperiment()); }); }));
    menu->addAction(open_);
    menu->addAction(makeCommand(this,
                                {"open folder",
                                 tr("Open Fo&lder of Logs or Results…"),
                                 {},
                                 tr("Ctrl+Shift+O"),
                                 tr("Compare training logs, or show what crescendo run has written, and "
                                    "follow the folder as it fills")},
                                [this] {
                                    askForFolder(window_, tr("Open a folder of training logs, or of results"),
                                                 [this](const QString& path) { open(path); });
                                }));
    addRecentFilesMenu(menu, [this](const QString& path) { open(path); });
    if (const Experiment clothes = fashionExample(); QFileInfo::exists(qt(clothes.data["path"].text()))) {
        menu->addAction(makeCommand(
            this,
            {"fashion", tr("Open &Fashion-MNIST"), {}, {}, tr("Debian's copy of the ten classes of clothes")},
            [this, clothes] { saving_.confirmLeaving([this, clothes] { start(clothes); }); }));
    }
    menu->addActions({gallery_, data_.importCommand()});
    menu->addSeparator();
    saving_.fillMenu(menu);
}

void FileCommands::open(const QString& path) {
    const QString absolute = QFileInfo(path).absoluteFilePath();
    if (path.toStdString().starts_with(studyPrefix)) {
        saving_.confirmLeaving([this, path] { start(experimentNamed(path.toStdString()).experiment); });
    } else if (holdsLogs(absolute)) {
        openLogs({absolute});
    } else if (const QFileInfo file(absolute); file.isDir() || file.fileName() == archiveName) {
        saving_.confirmLeaving(
            [this, file] { follower_.open(QDir::cleanPath(file.isDir() ? file.filePath() : file.path())); });
    } else if (path.endsWith(".toml", Qt::CaseInsensitive)) {
        saving_.confirmLeaving([this, absolute] { openExperiment(absolute); });
    } else {
        data_.open({absolute});
    }
}

void FileCommands::openAll(const QStringList& paths) {
    if (paths.size() == 1) {
        open(paths[0]);
    } else if (!paths.empty() && std::ranges::all_of(paths, holdsLogs)) {
        openLogs(paths);
    } else if (std::ranges::any_of(paths, [](const QString& path) {
                   return path.endsWith(".toml", Qt::CaseInsensitive) || QFileInfo(path).isDir();
               })) {
        emit failed(tr("Several files open together only if all are data, or all are logs; open an "
                       "experiment or a result "
                       "folder by itself."));
    } else if (!paths.empty()) {
        data_.open(paths);
    }
}

void FileCommands::openLogs(const QStringList& paths) {
    std::vector<std::string> names;
    std::ranges::transform(paths, std::back_inserter(names), &QString::toStdString);
    saving_.confirmLeaving([this, experiment = experimentOfLogs(names)] { start(experiment); });
}

void FileCommands::start(const Experiment& experiment) {
    workbench_.runs.open(
        experiment,
        [this, experiment] {
            // Logs have their groups by now.
            workbench_.document.reset(workbench_.results().plan.experiment, {});
            if (const Value::List logs = experiment.logs["paths"].items();
                experiment.isOfLogs() && logs.size() == 1) {
                rememberFile(qt(logs[0].text()));
            }
            emit opened();
        },
        [this](const std::exception_ptr& error) { emit failed(qt(messageOf(error))); });
}

void FileCommands::showGallery() {
    auto* gallery = new StudyGallery(window_);
    gallery->setAttribute(Qt::WA_DeleteOnClose);
    connect(gallery, &StudyGallery::chosen, this, [this](const Experiment& study, bool onOwnFile) {
        if (!onOwnFile) {
            saving_.confirmLeaving([this, study] { start(study); });
            return;
        }
        askForFile(window_, tr("Data for the study"), {tr("All files (*)")},
                   [this, study](const QString& path) {
                       saving_.confirmLeaving([this, study, path] { data_.openForStudy(study, path); });
                   });
    });
    gallery->open();
}

void FileCommands::openExperiment(const QString& path) {
    ExperimentFile file;
    try {
        file = readExperiment(path.toStdString());
    } catch (const InputError& error) {
        emit failed(error.what());
        return;
    }
    if (file.experiment.isOfLogs()) {
        openLocated(file, path, false);
        return;
    }
    locateMissingFiles(window_, file, [this, path, saved = file.experiment](const ExperimentFile& located) {
        openLocated(located, path, located.experiment != saved);
    });
}

void FileCommands::askForOwnData() {
    const ExperimentFile file{.experiment = workbench_.experiment()};
    if (file.experiment.isOfLogs() || file.missingFiles().empty() ||
        window_->findChild<QMessageBox*>("missing file") != nullptr) {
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
        rememberFile(path);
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

} // namespace crescendo::ui
