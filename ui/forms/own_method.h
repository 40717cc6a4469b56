#pragma once

#include <QString>

#include <functional>

class QWidget;

namespace crescendo::ui {

/// Asks where the script is to be. A new file gets a working example and opens in the user's editor; one that
/// exists is taken as it is.
void askForScript(QWidget* parent, const std::function<void(const std::string& path)>& chosen);

void openInEditor(QWidget* parent, const QString& path);

} // namespace crescendo::ui
