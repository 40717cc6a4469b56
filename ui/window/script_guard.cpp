#include "ui/window/script_guard.h"

#include "core/experiment/cases.h"
#include "core/scripts/local_modules.h"
#include "core/scripts/script.h"
#include "ui/common/commands.h"
#include "ui/figure/figure.h"

#include <QFile>
#include <QFileInfo>
#include <QInputDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

namespace crescendo::ui {

ScriptGuard::ScriptGuard(Workbench& workbench, QWidget* window)
    : QObject(window),
      workbench_(workbench),
      window_(window),
      interpreter_(makeCommand(
          this,
          {"interpreter", tr("P&ython Interpreter…"), {}, {}, tr("Choose the Python that runs scripts")},
          [this] { askForInterpreter(); })) {
    setScriptPolicy([&scripts = workbench.scripts](const std::string& path, const std::string& checksum) {
        return scripts.admits(path, checksum);
    });
    setPythonInterpreter(QSettings().value("python").toString().toStdString());

    // Editors save in several steps, and many replace the file, which ends its watch.
    settling_.setSingleShot(true);
    settling_.setInterval(200);
    connect(&watcher_, &QFileSystemWatcher::fileChanged, &settling_, qOverload<>(&QTimer::start));
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] {
        const auto isBack = [this](const QString& file) {
            return QFile::exists(file) && !watcher_.files().contains(file);
        };
        if (std::ranges::any_of(filesInUse(), isBack)) {
            settling_.start();
        }
    });
    connect(&settling_, &QTimer::timeout, this, [this] {
        watchFiles();
        if (workbench_.runs.autoRuns()) {
            retry();
        }
    });
    connect(&workbench.document, &Document::changed, this, &ScriptGuard::watchFiles);
    // Queued, or a worker's quick refusal could be taken for an old one before the restart is announced.
    connect(&workbench.runs, &RunController::stateChanged, this, &ScriptGuard::askIfRefused,
            Qt::QueuedConnection);
    connect(&workbench.runs, &RunController::restarted, this, [this] { asked_.clear(); });
}

ScriptGuard::~ScriptGuard() {
    setScriptPolicy({});
}

void ScriptGuard::retry() {
    emit retrying();
    workbench_.runs.retry();
}

QStringList ScriptGuard::filesInUse() const {
    QStringList files;
    for (const char* key : runPathKeys) {
        for (const std::string& path : filesNamed(workbench_.experiment(), key)) {
            files << qt(path);
            std::ranges::transform(localModulesOf(path), std::back_inserter(files), qt);
        }
    }
    return files;
}

/// Their folders too, as only those tell when a file that was gone has come back.
void ScriptGuard::watchFiles() {
    if (const QStringList watched = watcher_.files() + watcher_.directories(); !watched.empty()) {
        watcher_.removePaths(watched);
    }
    for (const QString& file : filesInUse()) {
        for (const QString& path : {file, QFileInfo(file).absolutePath()}) {
            if (QFile::exists(path)) {
                watcher_.addPath(path);
            }
        }
    }
}

void ScriptGuard::askIfRefused() {
    for (const std::string& path : workbench_.scripts.takeRefused()) {
        if (!asked_.insert(path).second || workbench_.scripts.trusts(path)) {
            continue;
        }
        auto* question =
            new QMessageBox(QMessageBox::Warning, tr("Run a script?"),
                            tr("This experiment would run the Python script\n\n%1\n\nA script can do "
                               "anything that you can. Run it only if you trust where it came from.")
                                .arg(qt(path)),
                            QMessageBox::Yes | QMessageBox::No, window_);
        question->setObjectName("script question");
        question->setTextFormat(Qt::PlainText);
        question->setAttribute(Qt::WA_DeleteOnClose);
        question->button(QMessageBox::Yes)->setText(tr("&Run the Script"));
        question->button(QMessageBox::No)->setText(tr("Do &Not Run It"));
        question->setDefaultButton(QMessageBox::No);
        question->setEscapeButton(QMessageBox::No);
        constexpr qint64 mostBytesShown = 100'000;
        if (QFile script(qt(path)); script.open(QIODevice::ReadOnly)) {
            question->setDetailedText(QString::fromUtf8(script.read(mostBytesShown)));
        }
        connect(question, &QMessageBox::finished, this, [this, path](int answer) {
            if (answer == QMessageBox::Yes) {
                workbench_.scripts.trust(path);
                retry();
            }
        });
        question->open();
    }
}

void ScriptGuard::askForInterpreter() {
    auto* dialog = new QInputDialog(window_);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Python interpreter"));
    dialog->setLabelText(
        qEnvironmentVariableIsEmpty("CRESCENDO_PYTHON")
            ? tr("The program that runs scripts, such as the bin/python of a virtual environment:")
            : tr("The program that runs scripts, whenever CRESCENDO_PYTHON is not set as it is now:"));
    dialog->setTextValue(QSettings().value("python", "python3").toString());
    connect(dialog, &QInputDialog::textValueSelected, this, [this](const QString& program) {
        QSettings().setValue("python", program.trimmed());
        setPythonInterpreter(program.trimmed().toStdString());
        retry();
    });
    dialog->open();
}

} // namespace crescendo::ui
