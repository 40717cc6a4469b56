#include "ui/window/save_commands.h"

#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"
#include "ui/window/recent_files.h"

#include <QMenu>
#include <QMessageBox>

namespace crescendo::ui {

SaveCommands::SaveCommands(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      save_(makeCommand(
          this, {"save", tr("&Save Experiment"), "save", QKeySequence::Save, tr("Save the experiment")},
          [this] { save(false); })) {}

void SaveCommands::fillMenu(QMenu* menu) {
    menu->addAction(save_);
    menu->addAction(makeCommand(this,
                                {"save as",
                                 tr("Save Experiment &As…"),
                                 {},
                                 tr("Ctrl+Shift+S"),
                                 tr("Save the experiment under another name")},
                                [this] { save(true); }));
}

void SaveCommands::save(bool askForName, const std::function<void()>& then) {
    const auto write = [this, then](const QString& path) {
        try {
            workbench_.document.saveAs(path, workbench_.results().checksums());
        } catch (const std::runtime_error& error) {
            emit failed(error.what());
            return;
        }
        rememberFile(path);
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

void SaveCommands::confirmLeaving(const std::function<void()>& proceed) {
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
