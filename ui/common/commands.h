#pragma once

#include <QAction>

#include <functional>

namespace crescendo::ui {

/// For text outside any QObject.
inline QString tr(const char* text) {
    return QObject::tr(text);
}

struct CommandSpec {
    QString name; ///< The action's object name.
    QString text;
    QString icon;
    QKeySequence shortcut;
    QString help;
    QString buttonText; ///< Where it is shorter than in the menu.
};

/// Applies what has been typed into the field with the focus, as Enter would.
void finishTyping();

/// An action whose tool tip gives its help and its shortcut.
QAction* makeCommand(QObject* parent, const CommandSpec& spec, const std::function<void()>& act);

} // namespace crescendo::ui
