#include "core/experiment/experiment_file.h"
#include "tests/support/suite.h"
#include "tests/ui/driver.h"
#include "ui/window/manual_view.h"

#include <QListWidget>
#include <QMimeData>
#include <QRadioButton>
#include <QTextBlock>
#include <QToolBar>
#include <QToolButton>
#include <QTreeView>

namespace crescendo::test {

class AnsweringTest : public QObject {
    Q_OBJECT

    static QString tableFile(const QString& name, int shift) {
        QByteArray text = "a,b,label\n";
        for (int i = 0; i < 80; ++i) {
            text += QString("%1,%2,%3\n")
                        .arg(i % 2 + (i + shift) % 7 / 3.0)
                        .arg(i * 37 % 101 / 50.0)
                        .arg(i % 2)
                        .toUtf8();
        }
        return writeFile(name, text);
    }

private slots:
    void cleanup() { QSettings().clear(); }

    void theWinnerLeadsTheTableAndCanBeTakenAway() {
        Driver driver("repeats=5;" + QString(smallSetUp) +
                      "[[run]]; method='sgd'; [[run]]; method='saga'; step='tune'");
        QVERIFY(driver.settles());
        QVERIFY(driver.shownCell(0, "Run") == "SAGA" && driver.shownCell(0, "Verdict") == "best" &&
                driver.shownCell(0, "State") == "finished");
        const QString path = scratchPath("winner.toml");
        driver.click(driver.find<QToolButton>("save winner"));
        driver.answerFileDialog(path);
        QVERIFY(driver.eventually([&] { return QFileInfo(path).dir().entryList(QDir::Files).size() == 2; }));
        const Experiment saved = readExperiment(path.toStdString()).experiment;
        QVERIFY(saved.runs.size() == 1 && saved.runs[0]["step"] == Value(driver.curve(1).result->step));
    }

    void oneButtonAdvisesOnTheBatchAndAClickAddsOne() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.command("advise");
        QCOMPARE(driver.find<QLabel>("state")->text(), "Trying batch sizes");
        QVERIFY(driver.eventually([&] { return driver.experiment().runs.size() == 3; }) && driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("answer")->text(), "Use a batch");
        const auto showsNoise = [&] {
            return std::ranges::any_of(driver.panel(1).lines, [](const ui::Line& line) {
                return line.label.endsWith("noise scale");
            });
        };
        QVERIFY(!showsNoise()); // The weights are averaged.
        driver.click(driver.window.findChildren<QToolButton*>("noise").at(1));
        QVERIFY(driver.settles() && showsNoise());
        driver.command("undo");
        QVERIFY(driver.settles());

        const ui::Offer offer = driver.panel(0).offers.at(1);
        driver.click(driver.view(0), driver.view(0)->toPixel(offer.position).toPoint());
        QVERIFY(driver.settles());
        QCOMPARE(driver.experiment().runs.back()["batch"], Value(2));
        QCOMPARE(driver.experiment().runs.back()["step"],
                 Value(driver.window.workbench().results().cases[0].batchProbes[1].result->step));

        driver.command("undo");
        driver.command("undo");
        QCOMPARE(driver.experiment().runs.size(), 1U);
    }

    void anyNumberIsTunedFromItsFieldAndRunsRankedByUpdates() {
        Driver driver(QString(smallSetUp) +
                      "[compare]; goal='good-enough'; [[run]]; method='sgd'; step='tune'; average=true");
        QVERIFY(driver.settles());
        driver.selectRun(0);
        driver.type("batch", "{ tune = [2, 32] }");
        driver.click(driver.find<QToolButton>("details"));
        driver.choose("rank by", "Updates");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("answer")->text(), " updates (");
        VERIFY_CONTAINS(driver.find<QLabel>("caution")->text(), "32, is at the edge");
        QVERIFY(std::ranges::any_of(driver.window.findChildren<QLabel*>(),
                                    [](const QLabel* label) { return label->text() == "= 32"; }));
    }

    void theGoalIsOneSwitchAwayAndShadesThePlot() {
        Driver driver("repeats=5;" + QString(smallSetUp) +
                      "[[run]]; method='sgd'; [[run]]; method='saga'; step='tune'");
        QVERIFY(driver.settles());
        const auto shaded = [&] {
            return std::ranges::any_of(driver.panel(0).rules,
                                       [](const ui::Rule& rule) { return rule.shadeBelow.isValid(); });
        };
        QVERIFY(driver.find<QRadioButton>("exact minimum")->isChecked() && !shaded());

        driver.click(driver.find<QRadioButton>("good enough"));
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("answer")->text(), "Use SAGA: its model is good enough after");
        QVERIFY(shaded() && driver.panel(0).rules.size() == 1);
        QCOMPARE(driver.panel(0).rules[0].position,
                 driver.window.workbench().results().cases[0].optimum->goodEnoughGap);
        QVERIFY(!driver.shownCell(0, "Passes needed").contains('('));
        driver.click(driver.find<QToolButton>("details"));
        VERIFY_CONTAINS(driver.shownCell(0, "Passes needed"), " to ");

        driver.choose("compare by", "Gradient norm");
        QVERIFY(driver.settles() && driver.find<QRadioButton>("exact minimum")->isChecked());
        driver.command("undo");
        QVERIFY(driver.settles() && driver.find<QRadioButton>("good enough")->isChecked() && shaded());
    }

    void droppedFilesBecomeDataSetsWithTheirOwnSettings() {
        Driver driver;
        QMimeData files;
        files.setUrls(
            {QUrl::fromLocalFile(tableFile("one.csv", 0)), QUrl::fromLocalFile(tableFile("two.csv", 3))});
        QDragEnterEvent enter({400, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
        QDropEvent drop({400, 300}, Qt::CopyAction, &files, Qt::LeftButton, {});
        QApplication::sendEvent(&driver.window, &enter);
        QApplication::sendEvent(&driver.window, &drop);
        QVERIFY(driver.eventually([&] { return driver.experiment().cases.size() == 2; }));
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.find<QLabel>("answer")->text(), "2 data sets");
        QCOMPARE_GE(driver.shownCell(0, "Mean rank").toDouble(), 1);

        driver.window.workbench().document.set({"case", 0, "data.test_path"},
                                               tableFile("test.csv", 1).toStdString());
        QVERIFY(driver.settles());
        const std::vector<CaseResults>& cases = driver.window.workbench().results().cases;
        QVERIFY(cases[0].definition.testRows == 80 && cases[1].definition.testRows == 16);
    }

    void undoTakesBackARefusedTextFirst() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        driver.type("passes", "3");
        driver.type("l2", "-1");
        QTest::keyClick(driver.find<QLineEdit>("l2"), Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(driver.find<QLineEdit>("l2")->text(), "0.02");
        QCOMPARE(driver.experiment().budget["passes"], Value(3));
    }

    void aDecimalCommaIsTakenWhereItCannotBeAList() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='saga'");
        QVERIFY(driver.settles());
        QLocale::setDefault(QLocale::German);
        driver.type("l2", "0,01");
        QLocale::setDefault(QLocale::c());
        QCOMPARE(driver.experiment().problem["l2"], Value(0.01));
    }

    void methodsAndTheManualExplainThemselves() {
        Driver driver(QString(smallSetUp) + "[[run]]; method='dynasaga'; start=20");
        QVERIFY(driver.settles());
        QCOMPARE(driver.lines(1, ui::Line::Role::Sample).at(0).points.back().y(), 450.0);
        driver.selectRun(0);
        auto* idea = driver.find<QLabel>("method idea");
        QVERIFY(!idea->text().contains("Daneshmand"));
        emit idea->linkActivated("more");
        VERIFY_CONTAINS(idea->text(), "Daneshmand");
        driver.action("manual")->trigger();
        auto* manual = driver.await<ui::ManualView>();
        VERIFY_CONTAINS(manual->toPlainText(), "A tour of the window");
        const QList<QAction*> pages = manual->findChild<QToolBar*>()->actions();
        pages.at(1)->trigger();
        QCOMPARE(manual->textCursor().block().text(), "Manual");
        emit manual->anchorClicked(QUrl("LICENSE"));
        VERIFY_CONTAINS(manual->toPlainText(), "GENERAL PUBLIC LICENSE\n");
        pages.at(2)->trigger();
        QVERIFY(manual->find("crescendo inspect a9a"));
        QVERIFY(!manual->textCursor().blockFormat().nonBreakableLines());
    }

    void aSecondExportWaitsForTheFirst() {
        ui::BackgroundJob job;
        QStringList done;
        for (const char* name : {"report", "figure"}) {
            job.enqueue([&, name](const std::stop_token&) { return [&, name] { done << name; }; });
        }
        QVERIFY(QTest::qWaitFor([&] { return done.size() == 2; }));
        QCOMPARE(done, (QStringList{"report", "figure"}));
        QVERIFY(!job.isRunning());
    }
};

CRESCENDO_SUITE(AnsweringTest)

} // namespace crescendo::test

#include "answering_test.moc"
