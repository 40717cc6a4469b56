#pragma once

#include <QStringList>

#include <functional>

class QMenu;

namespace crescendo::ui {

/// The files and folders that were opened or saved, the latest first.
QStringList recentFiles();
void rememberFile(const QString& path);

void addRecentFilesMenu(QMenu* parent, const std::function<void(const QString& path)>& open);

} // namespace crescendo::ui
