#pragma once

#include "ui/model/workbench.h"

#include <map>

class QAction;
class QDialog;

namespace crescendo::ui {

/// Sets up data files, and puts them in the place of the present data or beside them.
class DataOpener : public QObject {
    Q_OBJECT

public:
    DataOpener(Workbench& workbench, QWidget* window);

    QAction* importCommand() const { return import_; }

    /// Several files become the data sets.
    void open(const QStringList& paths);
    void openForStudy(const Experiment& study, const QString& path);
    void addDataSets(const QStringList& paths);

signals:
    void failed(const QString& message);
    void opened();

private:
    void openDataFile(const std::string& path);
    Experiment baseForNewData() const;
    void setUpData(const Experiment& given, const std::vector<Settings>& files);
    void openData(const Experiment& next, bool mayAsk);
    QDialog* askHowToImport(const Experiment& experiment, bool proposes);

    Workbench& workbench_;
    QWidget* window_;
    std::map<std::string, Experiment> lastUse_; ///< For each data file, the last experiment that was on it.
    QAction* import_;
};

} // namespace crescendo::ui
