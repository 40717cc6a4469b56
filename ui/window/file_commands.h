#pragma once

#include "core/experiment/experiment_file.h"
#include "ui/model/folder_follower.h"
#include "ui/model/workbench.h"
#include "ui/window/data_opener.h"
#include "ui/window/save_commands.h"

class QMenu;

namespace crescendo::ui {

/// The File menu, and opening experiments, studies and result folders.
class FileCommands : public QObject {
    Q_OBJECT

public:
    FileCommands(Workbench& workbench, QWidget* window);

    QAction* openCommand() const { return open_; }
    QAction* galleryCommand() const { return gallery_; }
    const FolderFollower& follower() const { return follower_; }
    DataOpener& data() { return data_; }
    SaveCommands& saving() { return saving_; }
    void fillMenu(QMenu* menu);

    /// A data file takes the place of the present data; an experiment or a result folder takes the place of
    /// everything.
    void open(const QString& path);

    /// Several files must all be data, and become the data sets.
    void openAll(const QStringList& paths);
signals:
    void failed(const QString& message);
    void opened();

private:
    void openLogs(const QStringList& paths);
    void start(const Experiment& experiment);
    void showGallery();
    void openExperiment(const QString& path);
    void openLocated(const ExperimentFile& file, const QString& path, bool moved);
    void askForOwnData();

    Workbench& workbench_;
    QWidget* window_;
    FolderFollower follower_;
    DataOpener data_;
    SaveCommands saving_;
    QAction* open_;
    QAction* gallery_;
};

} // namespace crescendo::ui
