#include "ui/common/file_dialogs.h"

#include <QFileDialog>
#include <QHeaderView>
#include <QSettings>
#include <QTreeView>

namespace crescendo::ui {
namespace {

/// Qt's own dialog, which stands in where the desktop has none, clips the names of files.
void giveNamesRoom(QFileDialog& dialog) {
    if (auto* files = dialog.findChild<QTreeView*>()) {
        const int lineHeight = dialog.fontMetrics().height();
        dialog.resize(50 * lineHeight, 30 * lineHeight);
        constexpr int typeColumn = 2; // It goes by endings, and calls a9a.t a Perl script.
        files->hideColumn(typeColumn);
        files->header()->setStretchLastSection(false);
        files->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
        files->header()->setSectionResizeMode(0, QHeaderView::Stretch);
    }
}

QFileDialog* makeDialog(QWidget* parent, const QString& title, const QStringList& filters,
                        const PathHandler& chosen) {
    auto* dialog = new QFileDialog(parent, title, QSettings().value("folder").toString());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setNameFilters(filters);
    giveNamesRoom(*dialog);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, [chosen](const QString& path) {
        QSettings().setValue("folder", QFileInfo(path).absolutePath());
        chosen(path);
    });
    return dialog;
}

} // namespace

QFileDialog* askForFile(QWidget* parent, const QString& title, const QStringList& filters,
                        const PathHandler& chosen) {
    QFileDialog* dialog = makeDialog(parent, title, filters, chosen);
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->open();
    return dialog;
}

QFileDialog* askForFiles(QWidget* parent, const QString& title, const QStringList& filters,
                         const std::function<void(const QStringList&)>& chosen) {
    QFileDialog* dialog = makeDialog(parent, title, filters, [](const QString&) {});
    dialog->setFileMode(QFileDialog::ExistingFiles);
    QObject::connect(dialog, &QFileDialog::filesSelected, parent, chosen);
    dialog->open();
    return dialog;
}

QFileDialog* askForFolder(QWidget* parent, const QString& title, const PathHandler& chosen) {
    QFileDialog* dialog = makeDialog(parent, title, {}, chosen);
    dialog->setFileMode(QFileDialog::Directory);
    dialog->setOption(QFileDialog::ShowDirsOnly);
    dialog->open();
    return dialog;
}

QFileDialog* askWhereToSave(QWidget* parent, const QString& title, const QString& name,
                            const QStringList& filters, const PathHandler& chosen) {
    QFileDialog* dialog = makeDialog(parent, title, filters, chosen);
    const auto useEnding = [dialog](const QString& filter) {
        dialog->setDefaultSuffix(filter.section("*.", 1).chopped(1));
    };
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->selectFile(name);
    useEnding(filters[0]);
    QObject::connect(dialog, &QFileDialog::filterSelected, dialog, useEnding);
    dialog->open();
    return dialog;
}

} // namespace crescendo::ui
