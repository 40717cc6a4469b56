#pragma once

#include "ui/model/workbench.h"

class QAction;
class QMenu;

namespace crescendo::ui {

/// Saving the experiment, and asking before unsaved changes are lost.
class SaveCommands : public QObject {
    Q_OBJECT

public:
    SaveCommands(Workbench& workbench, QWidget* window);

    QAction* saveCommand() const { return save_; }
    void fillMenu(QMenu* menu);

    /// Calls `proceed` at once if nothing is unsaved, and otherwise when the user has saved or discarded it.
    void confirmLeaving(const std::function<void()>& proceed);

signals:
    void failed(const QString& message);

private:
    void save(bool askForName, const std::function<void()>& then = {});

    Workbench& workbench_;
    QWidget* window_;
    QAction* save_;
};

} // namespace crescendo::ui
