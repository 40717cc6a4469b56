#include "ui/window/missing_files.h"

#include "ui/common/commands.h"
#include "ui/common/file_dialogs.h"

#include <QFileInfo>
#include <QMessageBox>
#include <QPushButton>

namespace crescendo::ui {

void locateMissingFiles(QWidget* parent, const ExperimentFile& file,
                        const std::function<void(const ExperimentFile&)>& found) {
    const std::vector<std::string> missing = file.missingFiles();
    if (missing.empty()) {
        found(file);
        return;
    }
    const QFileInfo old(QString::fromStdString(missing[0]));
    auto* question = new QMessageBox(QMessageBox::Question, tr("File not found"),
                                     tr("The file %1 is not in %2.\n\nIf it has moved, show where it is now.")
                                         .arg(old.fileName(), old.path()),
                                     QMessageBox::Open | QMessageBox::Cancel, parent);
    question->setObjectName("missing file");
    question->setTextFormat(Qt::PlainText);
    question->button(QMessageBox::Open)->setText(tr("&Locate…"));
    question->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(question, &QMessageBox::finished, parent, [=](int answer) {
        if (answer != QMessageBox::Open) {
            return;
        }
        askForFile(parent, tr("Where is %1?").arg(old.fileName()), {tr("All files (*)")},
                   [=](const QString& path) {
                       ExperimentFile moved = file;
                       moved.relocate(missing[0], path.toStdString());
                       locateMissingFiles(parent, moved, found);
                   });
    });
    question->open();
}

} // namespace crescendo::ui
