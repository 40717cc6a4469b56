// From opening a file to an exported figure, and what can go wrong on the way.
#include "core/experiment/experiment_file.h"
#include "tests/ui/driver.h"
#include "ui/panels/run_list_model.h"
#include "ui/plots/readout.h"

namespace crescendo::test {
namespace {

const QString endless =
    QString(smallSetUp) +
    "[budget]; passes=1e8; checkpoints=100000; [[run]]; method='sgd'; [[run]]; method='saga'; step='tune'";

} // namespace

class MainJobTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { QSettings().clear(); }

    void theExampleTeachesWhatItsLessonSays() {
        ui::prepareApplication();
        QSettings().setValue("recent", QStringList{SAMPLES "/format-1/rows.svm"});
        Driver driver;
        QVERIFY(driver.settles());
        const auto gap = [&](const char* label, double passes) {
            const std::vector<ui::Reading> readings = ui::readingsAt(driver.panel(0), passes);
            return std::ranges::find(readings, label, &ui::Reading::label)->value;
        };
        QVERIFY(std::ranges::all_of(driver.lines(0), &ui::Line::labelled));
        QCOMPARE_LT(gap("Small sample", 0.03), gap("All rows", 0.03));
        QCOMPARE_GT(gap("Small sample", 3), 10 * gap("All rows", 3));
        for (const double passes : {0.2, 0.5, 3.0}) {
            QCOMPARE_LT(gap("Growing sample", passes),
                        std::min(gap("Small sample", passes), gap("All rows", passes)));
        }

        const double before = gap("Growing sample", 2);
        QTest::keyClick(driver.find<QSlider>("growth"), Qt::Key_Home);
        QVERIFY(driver.settles());
        QCOMPARE_GT(gap("Growing sample", 2), 10 * before);
        QVERIFY(!driver.window.isWindowModified());

        driver.click(driver.find<QWidget>("welcome")->findChildren<QPushButton*>().at(1));
        QVERIFY(driver.eventually([&] { return driver.experiment().data.contains("path"); }));
        QVERIFY(!driver.window.findChild<QWidget*>("welcome")->isVisible());
    }

    void fromAFileToAFigure() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.command("open");
        driver.answerFileDialog(SAMPLES "/format-1/rows.svm");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("data summary")->text(), "30 × 4");
        VERIFY_CONTAINS(driver.find<QLabel>("data summary")->text(), "2 classes");
        driver.type("l2", "0.1");
        driver.type("passes", "40");
        driver.command("add method");
        auto* list = driver.await<QTreeWidget>();
        driver.click(list->viewport(),
                     list->visualItemRect(list->findItems("EGR-quad", Qt::MatchRecursive).at(0)).center());
        VERIFY_CONTAINS(driver.find<QLabel>("description")->text(), "Byrd");
        QTest::keyClick(list, Qt::Key_Return);
        QVERIFY(driver.settles());
        QCOMPARE(driver.cell(1, "Run"), "EGR-quad");
        QCOMPARE(driver.cell(1, "State"), "finished");
        QCOMPARE(driver.lines(0).at(1).stroke.color, driver.lines(1).at(1).stroke.color);
        QCOMPARE(driver.lines(0).at(1).stroke.color,
                 driver.indexOfRun(1).data(ui::RunListModel::colorRole).value<QColor>());

        // The window and the command line give the same numbers.
        const Results headless = runExperiment(driver.experiment());
        QVERIFY(headless.cases[0].curves[1].result->repeats[0].last.objective ==
                driver.curve(1).result->repeats[0].last.objective);

        driver.command("export figure");
        QVERIFY(driver.eventually([&] { return !driver.await<QLabel>("preview")->pixmap().isNull(); }));
        driver.click(driver.find<QPushButton>("save"));
        const QString path = scratchPath("figure");
        driver.answerFileDialog(path);
        QVERIFY(
            driver.eventually([&] { return driver.find<QLabel>("outcome")->text().startsWith("Wrote"); }));
        const QString text = execute("pdftotext", {path + ".pdf", "-"}).out;
        for (const char* words : {"EGR-quad", "SAGA", "Passes", "sample size"}) {
            VERIFY_CONTAINS(text, words);
        }
    }

    void aBadFileGivesTheMessageOfTheCommandLineAndKeepsEverything() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        const Experiment before = driver.experiment();
        const auto result = driver.curve(0).result;
        for (const QString& path : {writeFile("bad.svm", "1 1:1\n0 1:<b>x\n"),
                                    writeFile("bad.toml", "[data]\ngenerator='line'\nrow=3\n")}) {
            QMimeData files;
            files.setUrls({QUrl::fromLocalFile(path)});
            QDragEnterEvent enter({300, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
            QDropEvent drop({300, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
            QApplication::sendEvent(&driver.window, &enter);
            QApplication::sendEvent(&driver.window, &drop);
            QVERIFY(driver.settles());
            QCOMPARE("crescendo: " + driver.message() + "\n",
                     execute(PROGRAM, {path.endsWith("toml") ? "run" : "inspect", path}).error);
            QVERIFY(driver.experiment() == before && driver.curve(0).result == result &&
                    driver.lines(0).size() == 1);
        }
    }

    void savingAndOpeningKeepTheExperiment() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.type("repeats", "3");
        QVERIFY(driver.window.isWindowModified());
        const Experiment edited = driver.experiment();
        const QString path = scratchPath("mine.toml");
        driver.command("save as");
        driver.answerFileDialog(path);
        QVERIFY(!driver.window.isWindowModified() && readExperiment(path.toStdString()).experiment == edited);
        driver.type("repeats", "4");
        auto* recent = driver.window.findChild<QMenu*>("recent");
        recent->popup({});
        QCOMPARE(recent->actions().at(0)->text(), path);
        driver.choose(recent, recent->actions()[0]);
        driver.answerQuestion(QMessageBox::Discard);
        QVERIFY(driver.settles());
        QVERIFY(driver.experiment() == edited);
    }

    void closingAsksAboutUnsavedChangesAndRemembersTheLayout() {
        int width = 0;
        {
            Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
            QVERIFY(driver.settles());
            driver.type("passes", "7");
            auto* sides = qobject_cast<QSplitter*>(driver.window.centralWidget());
            driver.drag(sides->handle(1), {1, 100}, {11, 100});
            width = sides->sizes()[0];
            QVERIFY(!driver.window.close());
            driver.answerQuestion(QMessageBox::Cancel);
            QVERIFY(!driver.window.close());
            driver.answerQuestion(QMessageBox::Save);
            QVERIFY(driver.eventually([&] { return !driver.window.isVisible(); }));
            VERIFY_CONTAINS(readFile(driver.window.workbench().document.path()), "passes = 7");
        }
        Driver again{QString(smallSetUp)};
        QCOMPARE(qobject_cast<QSplitter*>(again.window.centralWidget())->sizes()[0], width);
    }

    void aDivergingRunSpoilsNothing() {
        Driver driver(QString(smallSetUp) +
                      "loss='squared'; [[run]]; method='saga'; [[run]]; method='sgd'; step=1");
        QVERIFY(driver.settles());
        QCOMPARE(driver.cell(0, "State"), "finished");
        QCOMPARE(driver.cell(1, "State"), "diverged");
        VERIFY_BELOW(driver.panel(0).y.high, 10);
        QCOMPARE(driver.panel(0).marks.size(), 1U);
    }

    void pauseAndStop() {
        Driver driver(endless);
        const auto iterations = [&] {
            return driver.curve(0).result->repeats[0].trace.back()[Quantity::Iteration];
        };
        QVERIFY(driver.eventually(
            [&] { return !driver.lines(1).empty() && driver.lines(1)[0].points.size() > 1; }));
        driver.command("pause");
        QCOMPARE(driver.find<QLabel>("state")->text(), "Paused");
        driver.command("stop");
        // Stop does not wait for the workers.
        QCOMPARE(driver.curve(0).result->repeats[0].stop, StopReason::Cancelled);
        QVERIFY(driver.settles());
        QCOMPARE(driver.cell(1, "State"), "cancelled");
        driver.selectRun(0);
        driver.command("only these");
        QVERIFY(!driver.window.workbench().runs.isBusy());
        driver.command("run");
        QVERIFY(driver.eventually(
            [&] { return !driver.curve(0).result->repeats[0].trace.empty() && iterations() > 1000; }));
    }

    void closingInMidRunIsClean() {
        for (const int delay : {0, 15, 60}) {
            Driver driver(endless);
            QTest::qWait(delay);
            QVERIFY(driver.window.workbench().runs.isBusy());
            QVERIFY(delay == 15 || driver.window.close());
        }
    }
};

CRESCENDO_SUITE(MainJobTest)

} // namespace crescendo::test

#include "main_job_test.moc"
