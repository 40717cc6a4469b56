#include "ui/forms/own_method.h"

#include "core/support/files.h"
#include "ui/common/file_dialogs.h"

#include <QDesktopServices>
#include <QFileDialog>
#include <QMessageBox>
#include <QUrl>

namespace crescendo::ui {
namespace {

void tellAboutScript(QWidget* parent, const QString& text) {
    auto* box = new QMessageBox(QMessageBox::Information, QObject::tr("Your own method"), text,
                                QMessageBox::Close, parent);
    box->setTextFormat(Qt::PlainText);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

void writeExampleScript(const QString& path) {
    QFile example(":/own_method.py");
    example.open(QIODevice::ReadOnly);
    writeAtomically(path.toStdString(), example.readAll().toStdString());
}

} // namespace

void openInEditor(QWidget* parent, const QString& path) {
    if (!QDesktopServices::openUrl(QUrl::fromLocalFile(path))) {
        tellAboutScript(parent, QObject::tr("No editor is set up for Python files. Open\n\n%1\n\nin yours; "
                                            "its curve is run again whenever you save it.")
                                    .arg(path));
    }
}

void askForScript(QWidget* parent, const std::function<void(const std::string& path)>& chosen) {
    QFileDialog* dialog =
        askWhereToSave(parent, QObject::tr("Name a new script, or choose one of yours"), "my_method",
                       {QObject::tr("Python script (*.py)")}, [parent, chosen](const QString& path) {
                           const bool isNew = !QFile::exists(path);
                           try {
                               if (isNew) {
                                   writeExampleScript(path);
                                   openInEditor(parent, path);
                               }
                           } catch (const std::runtime_error& error) {
                               tellAboutScript(parent, error.what());
                               return;
                           }
                           chosen(path.toStdString());
                       });
    dialog->setOption(QFileDialog::DontConfirmOverwrite);
    dialog->setLabelText(QFileDialog::Accept, QObject::tr("&Use"));
}

} // namespace crescendo::ui
