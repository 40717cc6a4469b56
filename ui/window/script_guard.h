#pragma once

#include "ui/model/workbench.h"

#include <QFileSystemWatcher>

class QAction;

namespace crescendo::ui {

/// Asks before a script runs for the first time, and reruns what depends on a script or a table when that is
/// saved. While it lives it is the process's policy for scripts.
class ScriptGuard : public QObject {
    Q_OBJECT

public:
    ScriptGuard(Workbench& workbench, QWidget* window);
    ScriptGuard(const ScriptGuard&) = delete;
    ScriptGuard& operator=(const ScriptGuard&) = delete;
    ~ScriptGuard() override;

    QAction* interpreterCommand() const { return interpreter_; }

signals:
    void retrying();

private:
    QStringList filesInUse() const;
    void watchFiles();
    void askIfRefused();
    void askForInterpreter();
    void retry();

    Workbench& workbench_;
    QWidget* window_;
    QAction* interpreter_;
    QFileSystemWatcher watcher_;
    QTimer settling_;
    std::set<std::string> asked_; ///< Since the runs last started.
};

} // namespace crescendo::ui
