#include "tests/support/suite.h"
#include "tests/ui/driver.h"

#include <QComboBox>
#include <QDesktopServices>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QToolButton>

namespace crescendo::test {

class OwnWorkTest : public QObject {
    Q_OBJECT

    QList<QUrl> opened_;

    Q_INVOKABLE void noteOpened(const QUrl& url) { opened_ << url; }

    static QByteArray scriptThatMarks(const QString& mark) {
        return "open('" + mark.toUtf8() + "', 'w')\n" + readFile(":/own_method.py") +
               readFile(EXAMPLES "/python/robust_loss.py");
    }

    static double endOf(Driver& driver, std::size_t curve) {
        const auto& result = driver.curve(curve).result;
        return result && result->complete() ? result->repeats[0].last.objective : notANumber;
    }

private slots:
    void cleanup() { QSettings().clear(); }

    void whatAScriptReportsCanBePlottedWhileItIsThere() {
        Driver driver(QString(smallSetUp) + "[budget]; passes=2; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        const QString path = scratchPath("mine.py");
        QDesktopServices::setUrlHandler("file", this, "noteOpened");
        driver.command("add method");
        driver.click(driver.await<QPushButton>("own method"));
        driver.answerFileDialog(path);
        QVERIFY(driver.settles());
        QDesktopServices::unsetUrlHandler("file");
        opened_.clear();
        writeFile(path, readFile(path).replace("w -= step", "problem.report(spread=7); w -= step"));
        auto* shown = driver.find<QComboBox>("shown");
        QVERIFY(driver.eventually([&] { return shown->findText("spread") >= 0; }) && driver.settles());
        driver.choose(shown, "spread");
        QVERIFY(driver.eventually([&] { return driver.panel(0).y.title == "spread"; }));
        QCOMPARE(driver.lines(0, ui::Line::Role::Main).back().points.back().y(), 7.0);

        driver.selectRun(1);
        driver.command("remove");
        QVERIFY(driver.eventually([&] { return driver.panel(0).yQuantity == Quantity::Batch; }));
    }

    void aNewScriptRunsAndFollowsItsFile() {
        QDesktopServices::setUrlHandler("file", this, "noteOpened");
        Driver driver(QString(smallSetUp) + "[budget]; passes=2; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        const QString path = scratchPath("mine.py");
        driver.command("add method");
        driver.click(driver.await<QPushButton>("own method"));
        driver.answerFileDialog(path);
        QVERIFY(driver.settles());
        QCOMPARE(opened_, QList{QUrl::fromLocalFile(path)});
        QDesktopServices::unsetUrlHandler("file");
        driver.type("step", "0.01");
        QVERIFY(driver.settles());
        const double first = endOf(driver, 1);
        QCOMPARE_LT(first, std::log(2));

        const QByteArray example = readFile(path);
        writeFile(path, QByteArray(example).replace("w -= step", "w -= stap"));
        QVERIFY(driver.eventually([&] { return driver.curve(1).result->failure != nullptr; }));
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.await<QLabel>("script message")->text(), "mine.py, line 22: NameError");
        QCOMPARE(driver.lines(0, ui::Line::Role::Stale).size(), 1U);
        driver.click(driver.find<QToolButton>("traceback"));
        VERIFY_CONTAINS(driver.await<QPlainTextEdit>()->toPlainText(), "w -= stap");
        driver.find<QPlainTextEdit>()->close();
        driver.window.activateWindow();

        // Some editors take their time between removing the old file and writing the new.
        QVERIFY(QFile::remove(path));
        QVERIFY(driver.eventually(
            [&] { return driver.await<QLabel>("script message")->text().contains("o such file"); }));
        writeFile(path, QByteArray(example).replace("= 0.9)", "= 0.5)"));
        QVERIFY(driver.eventually([&] { return endOf(driver, 1) > first; }));
        driver.type("parameters", "beta = 0.9");
        QVERIFY(driver.settles());
        QCOMPARE(endOf(driver, 1), first);
    }

    void scriptsRunAfterTheImportDialog() {
        Driver driver(QString(smallSetUp) + "[budget]; passes=2; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.window.open(
            writeFile("table.csv", "a,label\n" + QByteArray("1,0\n2,1\n0.5,0\n3,1\n").repeated(10)));
        QVERIFY(driver.eventually([&] { return driver.await<QPushButton>("import")->isEnabled(); }));
        driver.click(driver.find<QPushButton>("import"));
        QVERIFY(driver.settles());
        driver.command("add method");
        driver.click(driver.await<QPushButton>("own method"));
        driver.answerFileDialog(writeFile("mine.py", readFile(":/own_method.py")));
        QVERIFY(driver.settles());
        QCOMPARE_LT(endOf(driver, 1), std::log(2));
    }

    void aStrangersScriptWaitsForAnAnswerThatIsRemembered() {
        const QString mark = scratchPath("ran");
        const QString script = writeFile("theirs.py", scriptThatMarks(mark));
        const QFileInfo file(
            writeFile("theirs.toml",
                      QByteArray(smallSetUp + ("[[run]]; method='saga'; [[run]]; method='python'; script='" +
                                               script.toUtf8() + "'"))
                          .replace(';', '\n')));
        {
            Driver driver(file);
            VERIFY_CONTAINS(driver.await<QMessageBox>("script question")->text(), script);
            driver.answerQuestion(QMessageBox::No);
            QVERIFY(driver.settles());
            QVERIFY(!QFile::exists(mark) && endOf(driver, 0) > 0);
            driver.command("run");
            driver.answerQuestion(QMessageBox::Yes);
            QVERIFY(driver.eventually([&] { return endOf(driver, 1) > 0; }));
        }
        {
            Driver driver(file);
            QVERIFY(driver.settles());
            QCOMPARE_GT(endOf(driver, 1), 0);
        }
        writeFile(script, scriptThatMarks(mark) + "# Another file in its place.\n");
        QVERIFY(QFile::remove(mark));
        Driver driver(file);
        driver.answerQuestion(QMessageBox::No);
        QVERIFY(!QFile::exists(mark));
    }

    void aLossIsAskedAboutBeforeItsExperimentOpens() {
        const QString mark = scratchPath("ran");
        const QByteArray text =
            smallSetUp + ("loss='python'; script='" + writeFile("loss.py", scriptThatMarks(mark)).toUtf8() +
                          "'; [[run]]; method='lbfgs'");
        Driver driver(QFileInfo(writeFile("theirs.toml", QByteArray(text).replace(';', '\n'))));
        driver.await<QMessageBox>("script question");
        QVERIFY(!QFile::exists(mark));
        driver.answerQuestion(QMessageBox::Yes);
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().problem["loss"], Value("python"));
        QCOMPARE_GT(endOf(driver, 0), 0);
    }

    void curvesAreMatchedInADialog() {
        Driver driver(QString(smallSetUp) + "[budget]; passes=2; [[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.command("add method");
        driver.click(driver.await<QPushButton>("own curves"));
        driver.answerFileDialog(
            writeFile("log.csv", "solver,epoch,f\nA,0,0.693\nA,2,0.6\nB,0,0.693\nB,2,0.65\n"));
        QVERIFY(driver.eventually(
            [&] { return driver.await<QLabel>("curves found")->text().startsWith("Choose"); }));
        QVERIFY(!driver.find<QPushButton>("add curves")->isEnabled());
        driver.choose("column for objective", "f");
        VERIFY_CONTAINS(driver.find<QLabel>("curves found")->text(), "2 curves");
        driver.click(driver.find<QPushButton>("add curves"));
        QVERIFY(driver.settles());
        QCOMPARE(driver.curve(2).fullLabel(), "B (imported)");
        QCOMPARE(endOf(driver, 2), 0.65);
        QCOMPARE(driver.lines(0).size(), 3U);
    }
};

CRESCENDO_SUITE(OwnWorkTest)

} // namespace crescendo::test

#include "own_work_test.moc"
