#include "ui/common/commands.h"

#include "ui/common/theme.h"

#include <QApplication>
#include <QLineEdit>

namespace crescendo::ui {

void finishTyping() {
    if (auto* edit = qobject_cast<QLineEdit*>(QApplication::focusWidget());
        edit != nullptr && edit->isModified()) {
        emit edit->editingFinished();
    }
}

QAction* makeCommand(QObject* parent, const CommandSpec& spec, const std::function<void()>& act) {
    auto* action = new QAction(spec.text, parent);
    action->setObjectName(spec.name);
    if (!spec.icon.isEmpty()) {
        action->setIcon(icon(spec.icon));
    }
    action->setIconText(spec.buttonText);
    action->setShortcut(spec.shortcut);
    action->setStatusTip(spec.help);
    action->setToolTip(spec.help + (spec.shortcut.isEmpty()
                                        ? ""
                                        : " (" + spec.shortcut.toString(QKeySequence::NativeText) + ")"));
    if (act) {
        QObject::connect(action, &QAction::triggered, parent, [act] {
            // Shortcuts, menus and tool buttons leave the focus where it is.
            finishTyping();
            act();
        });
    }
    return action;
}

} // namespace crescendo::ui
