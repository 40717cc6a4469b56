#include "core/experiment/experiment_file.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"
#include "tests/ui/driver.h"
#include "ui/common/elided_label.h"

#include <QProcess>
#include <QStandardPaths>

// Nothing is lost: stored runs, result folders, moved data and crashes.
namespace crescendo::test {
namespace {

const QString keptRuns = "[budget]; passes=3; [[run]]; method='saga'; [[run]]; method='sgd'";

QByteArray withLineEnds(QString text) {
    return text.replace(';', '\n').toUtf8();
}

QString someRows(int shift = 0) {
    QByteArray rows;
    for (int i = 0; i < 40; ++i) {
        rows += QString("%1 1:%2 2:%3\n").arg(i % 3 == 0 ? 1 : -1).arg(i % 5 + shift).arg(i % 7).toUtf8();
    }
    return writeFile("rows.svm", rows);
}

QDir drafts() {
    return {QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) + "/crescendo/unsaved",
            "*.toml"};
}

} // namespace

class KeepingTest : public QObject {
    Q_OBJECT

private slots:
    void runsGoOnAfterAnExperimentWithBadDataIsRefused() {
        Driver driver(smallSetUp + keptRuns);
        QVERIFY(driver.settles());
        ui::RunController& runs = driver.window.workbench().runs;
        runs.run();
        runs.setPaused(true);
        QVERIFY(runs.isBusy());
        bool wasRefused = false;
        runs.open(
            {.data = {{"path", writeFile("bad.svm", "1 1:1\n-1 2:x\n").toStdString()}}}, [] {},
            [&](const std::exception_ptr&) { wasRefused = true; });
        QVERIFY(driver.eventually([&] { return wasRefused; }) && driver.settles());
        QVERIFY(driver.curve(0).result && driver.curve(0).result->complete());
    }

    void anExceptionInASlotCostsOnlyItsCommand() {
        Driver driver(smallSetUp + keptRuns);
        QVERIFY(driver.settles());
        QTimer::singleShot(0, &driver.window, [] { throw std::runtime_error("out of order"); });
        QVERIFY(driver.eventually([&] { return driver.message().contains("out of order"); }));
        driver.window.workbench().runs.continueFor(2e9);
        VERIFY_CONTAINS(driver.message(), "at most");
        QVERIFY(driver.settles() && driver.curve(0).result->complete());
    }

    void reopeningShowsStoredCurvesAndRunningAgainComputesThem() {
        QString path;
        {
            Driver first(smallSetUp + keptRuns);
            QVERIFY(first.settles() && !first.cell(0, "Seconds").isEmpty() &&
                    !first.curve(0).result->reusesTimes());
            path = first.window.workbench().document.path();
        }
        writeFile(path, readFile(path) + "\n[[run]]\nmethod='svrg'");
        Driver driver{QFileInfo(path)};
        QVERIFY(driver.settles());
        QVERIFY(driver.curve(0).result->reusesTimes() && driver.curve(1).result->reusesTimes() &&
                !driver.curve(2).result->reusesTimes());
        driver.command("run");
        QVERIFY(driver.settles() && !driver.curve(0).result->reusesTimes());

        QVERIFY(Store::ofUser()->usage().entries >= 4);
        driver.command("clear store");
        QVERIFY(driver.eventually([] { return Store::ofUser()->usage().entries == 0; }));
    }

    void aResultFolderOpensWithoutItsData() {
        const QString data = someRows();
        const QString experiment =
            writeFile("a.toml", withLineEnds("[data]; path='" + data + "';" + keptRuns));
        const QString folder = scratchPath("out");
        QCOMPARE(execute(PROGRAM, {"run", experiment, "--out", folder}).status, 0);
        const QString moved = scratchPath("elsewhere.svm");
        QVERIFY(QFile::rename(data, moved));

        Driver driver(smallSetUp + keptRuns);
        QVERIFY(driver.settles());
        driver.command("open folder");
        driver.answerFileDialog(folder);
        ui::RunController& runs = driver.window.workbench().runs;
        QVERIFY(driver.eventually([&] { return runs.isViewing(); }) && driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("data summary")->text(), "40 × 2");
        QCOMPARE(driver.lines(0).size(), 2);

        driver.selectRun(1);
        driver.command("remove");
        QVERIFY(driver.settles() && runs.isViewing() && driver.lines(0).size() == 1);
        const QString report = scratchPath("report.pdf");
        driver.command("export report");
        driver.answerFileDialog(report);
        QVERIFY(driver.eventually([&] { return readFile(report).startsWith("%PDF"); }));

        // New work needs the data, and without them undo brings the results back.
        driver.type("passes", "4");
        driver.answerQuestion(QMessageBox::Cancel);
        VERIFY_CONTAINS(driver.message(), "rows.svm: cannot be read");
        driver.command("undo");
        QVERIFY(driver.settles() && runs.isViewing() && driver.lines(0).size() == 1);

        driver.command("run");
        driver.answerQuestion(QMessageBox::Open);
        driver.answerFileDialog(moved);
        QVERIFY(driver.settles() && !runs.isViewing() && driver.curve(0).result->complete());
    }

    void aFolderIsFollowedAsItFills() {
        const Experiment experiment =
            parseExperiment(withLineEnds("repeats=3;" + (smallSetUp + keptRuns)).toStdString(), "", {})
                .experiment;
        const QString folder = scratchPath("out");
        const Parts parts(folder.toStdString(), experiment, false, 3);
        parts.open(experiment);
        Driver driver{QFileInfo(folder)};
        const auto says = [&](const QString& words) {
            return driver.eventually([&] {
                return driver.window.findChild<ui::ElidedLabel*>("folder note")->text().contains(words);
            });
        };
        for (std::size_t shard = 0; shard < 3; ++shard) {
            QVERIFY(says(QString("%1 of 3 parts").arg(shard)));
            parts.write(2 - shard, runExperiment(experiment, {.shard = {2 - shard, 3}}), true);
        }
        writeResultFiles(parts.merged(), folder.toStdString());
        QVERIFY(says("Results from the folder out") && driver.settles());
        QVERIFY(driver.curve(0).result->complete() && driver.curve(1).result->complete() &&
                driver.lines(0).size() == 2);
    }

    void movedDataAreAskedForAndChangedOnesNoticed() {
        const QString data = someRows();
        Driver driver("[data]; path='" + data + "';" + keptRuns);
        QVERIFY(driver.settles());
        const ui::Document& document = driver.window.workbench().document;
        const QString path = document.path();
        driver.command("save");
        const QString moved = scratchPath("moved.svm");
        QVERIFY(QFile::rename(data, moved));

        driver.window.open(path);
        VERIFY_CONTAINS(driver.await<QMessageBox>()->text(), "rows.svm is not in");
        driver.answerQuestion(QMessageBox::Open);
        driver.answerFileDialog(moved);
        QVERIFY(driver.settles() && driver.experiment().data["path"] == Value(moved.toStdString()));
        QVERIFY(document.isModified() && driver.message().isEmpty());
        driver.command("save");

        writeFile(moved, readFile(someRows(1)));
        Driver later{QFileInfo(path)};
        QVERIFY(later.settles());
        VERIFY_CONTAINS(later.message(), "moved.svm has changed since the experiment was saved");
    }

    void aNewerExperimentIsRefusedAndCannotBeSavedOver() {
        Driver driver(smallSetUp + keptRuns);
        QVERIFY(driver.settles());
        const QString newer = writeFile("newer.toml", "format = 2\n");
        driver.window.open(newer);
        VERIFY_CONTAINS(driver.message(), "format = 2: the file comes from a newer Crescendo");
        driver.command("save");
        QCOMPARE(readFile(newer), "format = 2\n");
    }

    /// Half of the next test: it runs in a process of its own, which that one kills.
    void editAndWaitToBeKilled() {
        if (qEnvironmentVariableIsEmpty("DATA_HOME_OF_VICTIM")) {
            QSKIP("It is started by the next test.");
        }
        qputenv("XDG_DATA_HOME", qgetenv("DATA_HOME_OF_VICTIM"));
        Driver driver{QFileInfo(qEnvironmentVariable("FILE_OF_VICTIM"))};
        QVERIFY(driver.settles());
        driver.type("passes", "7");
        QVERIFY(driver.eventually([] { return false; }));
    }

    void afterACrashTheUnsavedExperimentIsOfferedBack() {
        const QString path = writeFile("mine.toml", withLineEnds(smallSetUp + keptRuns));
        const QByteArray saved = readFile(path);
        QProcess victim;
        victim.start("env", {"DATA_HOME_OF_VICTIM=" + qEnvironmentVariable("XDG_DATA_HOME"),
                             "FILE_OF_VICTIM=" + path, QCoreApplication::applicationFilePath(),
                             "keeping_test", "editAndWaitToBeKilled"});
        QVERIFY(QTest::qWaitFor([] { return !drafts().entryList().empty(); }, Driver::patience));
        {
            Driver meanwhile(smallSetUp + keptRuns);
            QVERIFY(meanwhile.settles() && meanwhile.window.findChild<QMessageBox*>() == nullptr);
        }
        victim.kill();
        victim.waitForFinished(-1);

        Driver driver{QFileInfo(path)};
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.await<QMessageBox>()->text(), "changes to mine.toml");
        driver.answerQuestion(QMessageBox::Open);
        QVERIFY(driver.settles() && driver.experiment().budget["passes"] == Value(7) &&
                driver.window.isWindowModified());
        QVERIFY(driver.curve(0).result->complete() && readFile(path) == saved);
        driver.command("save");
        QVERIFY(readFile(path).contains("passes = 7") &&
                driver.eventually([] { return drafts().entryList().empty(); }));
    }
};

CRESCENDO_SUITE(KeepingTest)

} // namespace crescendo::test

#include "keeping_test.moc"
