#pragma once

#include "ui/model/live_figure.h"

#include <QMainWindow>

class QSplitter;

namespace crescendo::ui {

class ComparisonView;
class ExportCommands;
class FileCommands;
class MessageBar;
class Recovery;
class ScriptGuard;
class SetupPanel;
class Timeline;

/// Puts the parts together: the set-up on the left, the plots over the table on the right.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// Starts on a data file or an experiment, or on the example if there is none or it cannot be opened.
    explicit MainWindow(const QString& file = {}, QWidget* parent = nullptr);
    MainWindow(const MainWindow&) = delete;
    MainWindow& operator=(const MainWindow&) = delete;
    ~MainWindow() override;

    /// A data file, an experiment or a result folder.
    void open(const QString& path);

    Workbench& workbench() { return workbench_; }
    LiveFigure& figure() { return figure_; }

protected:
    bool focusNextPrevChild(bool next) override;
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    QWidget* makeWelcome(QWidget* parent);
    QWidget* makeFolderNote();
    QWidget* makePlotArea();
    QWidget* makeResultTabs();
    void makeMenus();

    void restoreLayout();
    void fitTable();
    void showTitle();

    Workbench workbench_;
    LiveFigure figure_;
    FileCommands* files_;
    ExportCommands* exports_;
    Recovery* recovery_;
    ScriptGuard* scripts_;
    MessageBar* messages_;
    SetupPanel* setup_;
    ComparisonView* comparison_;
    Timeline* timeline_;
    QSplitter* sides_;
    QSplitter* stack_;
    bool mayClose_ = false;
    bool stackWasDragged_ = false;
};

/// Names the application, which decides where its settings are kept, and applies the remembered theme.
void prepareApplication();

} // namespace crescendo::ui
