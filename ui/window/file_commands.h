#pragma once

#include "core/experiment/experiment_file.h"
#include "ui/model/folder_follower.h"
#include "ui/model/workbench.h"

#include <map>

class QDialog;
class QMenu;

namespace crescendo::ui {

/// Opening and saving experiments and data.
class FileCommands : public QObject {
    Q_OBJECT

public:
    FileCommands(Workbench& workbench, QWidget* window);

    QAction* openCommand() const { return open_; }
    QAction* importCommand() const { return import_; }
    QAction* saveCommand() const { return save_; }
    QAction* galleryCommand() const { return gallery_; }
    const FolderFollower& follower() const { return follower_; }
    void fillMenu(QMenu* menu);

    /// A data file takes the place of the present data; an experiment or a result folder takes the place of
    /// everything.
    void open(const QString& path);

    /// Several files must all be data, and become the data sets.
    void openAll(const QStringList& paths);
    /// Beside the present data.
    void addDataSets(const QStringList& paths);

    /// Calls `proceed` at once if nothing is unsaved, and otherwise when the user has saved or discarded it.
    void confirmLeaving(const std::function<void()>& proceed);

signals:
    void failed(const QString& message);
    void opened();

private:
    void start(const Experiment& experiment);
    void showGallery();
    void openDataFile(const std::string& path);
    Experiment baseForNewData() const;
    void setUpData(const Experiment& given, const std::vector<Settings>& files);
    void openData(const Experiment& next, bool mayAsk);

    QDialog* askHowToImport(const Experiment& experiment, bool proposes);
    void openExperiment(const QString& path);
    void openLocated(const ExperimentFile& file, const QString& path, bool moved);
    void askForOwnData();
    void save(bool askForName, const std::function<void()>& then = {});
    void remember(const QString& path);
    void fillRecent(QMenu* menu);

    Workbench& workbench_;
    QWidget* window_;
    FolderFollower follower_;
    std::map<std::string, Experiment> lastUse_; ///< For each data file, the last experiment that was on it.
    QAction* open_;
    QAction* import_;
    QAction* save_;
    QAction* gallery_;
};

} // namespace crescendo::ui
