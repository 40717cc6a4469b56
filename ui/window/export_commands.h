#pragma once

#include "ui/export/exports.h"
#include "ui/model/live_figure.h"

class QMenu;

namespace crescendo::ui {

/// Exports from the window, which are written in the background.
class ExportCommands : public QObject {
    Q_OBJECT

public:
    ExportCommands(Workbench& workbench, LiveFigure& figure, QWidget* window);

    QAction* figureCommand() const { return figureCommand_; }
    void fillMenu(QMenu* menu);
    /// Asks where to, and writes the settings and the model of that curve.
    void saveWinner(std::size_t caseIndex, std::size_t curve);
    BackgroundJob& job() { return job_; }

signals:
    void succeeded(const QString& message);

private:
    void showFigureDialog();
    void askAndWrite(QWidget* parent, ExportKind kind, const QString& name, const Results& results);
    void copyFigure(const Results& results);

    /// With the window's zoom written into the plots, if asked.
    Results currentResults(bool zoomed) const;

    Workbench& workbench_;
    LiveFigure& figure_;
    QWidget* window_;
    QAction* figureCommand_;
    BackgroundJob job_;
};

} // namespace crescendo::ui
