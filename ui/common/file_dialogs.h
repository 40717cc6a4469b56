#pragma once

#include <QStringList>

#include <functional>

class QFileDialog;
class QWidget;

// File dialogs that do not block, and that start in the folder that was last used.
namespace crescendo::ui {

using PathHandler = std::function<void(const QString& path)>;

QFileDialog* askForFile(QWidget* parent, const QString& title, const QStringList& filters,
                        const PathHandler& chosen);
QFileDialog* askForFiles(QWidget* parent, const QString& title, const QStringList& filters,
                         const std::function<void(const QStringList&)>& chosen);
QFileDialog* askForFolder(QWidget* parent, const QString& title, const PathHandler& chosen);

/// Each filter ends as in "PDF (*.pdf)"; a name with no ending gets that of the selected one.
QFileDialog* askWhereToSave(QWidget* parent, const QString& title, const QString& name,
                            const QStringList& filters, const PathHandler& chosen);

} // namespace crescendo::ui
