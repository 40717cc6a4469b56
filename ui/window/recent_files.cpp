#include "ui/window/recent_files.h"

#include "ui/common/commands.h"

#include <QMenu>
#include <QSettings>

namespace crescendo::ui {

QStringList recentFiles() {
    return QSettings().value("recent").toStringList();
}

void rememberFile(const QString& path) {
    constexpr int mostRemembered = 10;
    QStringList recent = recentFiles();
    recent.removeAll(path);
    recent.prepend(path);
    QSettings().setValue("recent", recent.mid(0, mostRemembered));
}

void addRecentFilesMenu(QMenu* parent, const std::function<void(const QString& path)>& open) {
    QMenu* menu = parent->addMenu(tr("Open &Recent"));
    menu->setObjectName("recent");
    QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, open] {
        menu->clear();
        for (const QString& path : recentFiles()) {
            menu->addAction(QString(path).replace('&', "&&"), menu, [open, path] { open(path); });
        }
        if (menu->isEmpty()) {
            menu->addAction(tr("Nothing yet"))->setEnabled(false);
        }
    });
}

} // namespace crescendo::ui
