#include "ui/window/recovery.h"

#include "core/experiment/experiment_file.h"
#include "core/support/files.h"

#include <QDateTime>
#include <QDir>
#include <QLocale>
#include <QMessageBox>
#include <QPushButton>
#include <QStandardPaths>
#include <QUuid>

namespace crescendo::ui {
namespace {

// A draft is STEM.toml, and STEM.origin with the path of the file that it was to be saved to.

QDir draftFolder() {
    return {QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/crescendo/unsaved"};
}

void removeDraft(const QString& stem) {
    QFile::remove(stem + ".toml");
    QFile::remove(stem + ".origin");
}

QString originOf(const QString& stem) {
    QFile file(stem + ".origin");
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QString();
}

} // namespace

Recovery::Recovery(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      stem_(draftFolder().filePath(QUuid::createUuid().toString(QUuid::Id128))),
      lock_(stem_ + ".lock") {
    timer_.setSingleShot(true);
    timer_.setInterval(300);
    connect(&timer_, &QTimer::timeout, this, &Recovery::keepDraft);
    const auto soon = [this] {
        if (!timer_.isActive()) {
            timer_.start();
        }
    };
    connect(&workbench.document, &Document::changed, this, soon);
    connect(&workbench.document, &Document::pathChanged, this, soon);
}

Recovery::~Recovery() {
    // An exception that ends the program is a crash, which the draft is there to outlive.
    if (std::uncaught_exceptions() == 0) {
        removeDraft(stem_);
    }
}

void Recovery::keepDraft() {
    if (!workbench_.document.isModified()) {
        removeDraft(stem_);
        return;
    }
    try {
        makeFolder(draftFolder().path().toStdString());
        if (!lock_.isLocked()) {
            lock_.tryLock();
        }
        constexpr auto quickly = AtomicFile::Survives::CrashOfProgram;
        writeAtomically((stem_ + ".origin").toStdString(), workbench_.document.path().toStdString(), quickly);
        writeAtomically((stem_ + ".toml").toStdString(), formatExperiment(workbench_.experiment(), {}),
                        quickly);
    } catch (const std::runtime_error& error) {
        if (!std::exchange(hasFailed_, true)) {
            emit failed(tr("Unsaved changes would not survive a crash: %1").arg(error.what()));
        }
    }
}

void Recovery::offerDraft() {
    for (const QFileInfo& draft : draftFolder().entryInfoList({"*.toml"}, QDir::Files, QDir::Time)) {
        const QString stem = draft.filePath().chopped(5);
        const auto lock = std::make_shared<QLockFile>(stem + ".lock");
        lock->setStaleLockTime(0); // Stale only if its process has gone.
        if (!lock->tryLock()) {
            continue;
        }
        const QString origin = originOf(stem);
        auto* question =
            new QMessageBox(QMessageBox::Question, tr("Unsaved experiment"),
                            tr("Crescendo ended without saving the changes to %1, last edited %2.")
                                .arg(origin.isEmpty() ? tr("an experiment") : QFileInfo(origin).fileName(),
                                     draft.lastModified().toString("yyyy-MM-dd hh:mm")),
                            QMessageBox::Open | QMessageBox::Discard | QMessageBox::Cancel, window_);
        question->setTextFormat(Qt::PlainText);
        question->button(QMessageBox::Open)->setText(tr("&Restore"));
        question->button(QMessageBox::Cancel)->setText(tr("&Later"));
        question->setDefaultButton(QMessageBox::Open);
        question->setAttribute(Qt::WA_DeleteOnClose);
        connect(question, &QMessageBox::finished, this, [this, stem, lock](int answer) {
            if (answer == QMessageBox::Open) {
                restore(stem);
            } else if (answer == QMessageBox::Discard) {
                removeDraft(stem);
            }
        });
        question->open();
        return;
    }
}

void Recovery::restore(const QString& stem) {
    try {
        // Without waiting for the data, which may be gone: the edits are what must not be lost.
        workbench_.document.reset(readExperiment((stem + ".toml").toStdString()).experiment, originOf(stem));
    } catch (const InputError& error) {
        emit failed(error.what());
        return;
    }
    workbench_.document.history().resetClean();
    keepDraft();
    if (!hasFailed_) {
        removeDraft(stem);
    }
}

} // namespace crescendo::ui
