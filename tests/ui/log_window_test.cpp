#include "tests/support/logs.h"
#include "tests/support/suite.h"
#include "tests/ui/driver.h"
#include "ui/export/exports.h"

#include <QComboBox>
#include <QLabel>
#include <QMimeData>
#include <QToolButton>

namespace crescendo::test {

class LogWindowTest : public QObject {
    Q_OBJECT

    static LogTree twoGroups() {
        LogTree tree;
        for (const char* seed : {"1", "2"}) {
            tree.append(QString("adam/seed%1.csv").arg(seed), "step,val_loss,val_acc\n1,4,0.1\n2,2,0.5\n");
            tree.append(QString("<b>sgd/seed%1.csv").arg(seed), "step,val_loss,val_acc\n1,4,0.1\n2,3,0.7\n");
        }
        return tree;
    }

    static QString answerIn(Driver& driver) { return driver.find<QLabel>("answer")->text(); }

private slots:
    void cleanup() { QSettings().clear(); }

    void aDroppedFolderIsComparedByAnyMetric() {
        const LogTree tree = twoGroups();
        Driver driver;
        QMimeData contents;
        contents.setUrls({QUrl::fromLocalFile(tree.path)});
        QDragEnterEvent enter({9, 9}, Qt::CopyAction, &contents, Qt::LeftButton, {});
        QDropEvent drop({9, 9}, Qt::CopyAction, &contents, Qt::LeftButton, {});
        QApplication::sendEvent(&driver.window, &enter);
        QApplication::sendEvent(&driver.window, &drop);
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(answerIn(driver), "adam has the lowest val_loss at step 2: 2, against 3 for <b>sgd.");
        QCOMPARE(driver.panel(0).y.title, "Validation loss");
        QVERIFY(!driver.window.isWindowModified() && !driver.action("advise")->isVisible());

        driver.choose("logs metric", "val_acc");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(answerIn(driver), "<b>sgd has the highest val_acc");
        QCOMPARE(driver.lines(0).at(0).points, (QPolygonF{QPointF(1, 0.1), QPointF(2, 0.7)}));

        driver.type("group", "seed.");
        QVERIFY(driver.settles() &&
                driver.eventually([&] { return driver.experiment().runs.at(0)["group"] == Value("seed1"); }));
        driver.command("undo");
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(answerIn(driver), "<b>sgd has the highest val_acc");

        driver.window.open(writeFile("rows.svm", "1 1:1\n-1 1:-1\n1 1:2\n-1 1:-3\n"));
        QVERIFY(driver.settles());
        QVERIFY(!driver.experiment().isOfLogs() && driver.action("advise")->isVisible());
        QVERIFY(driver.find<QComboBox>("shown")->findText("val_acc") < 0);
    }

    void logsThatGrowAreFollowed() {
        const LogTree tree = twoGroups();
        Driver driver{QFileInfo(tree.path)};
        QVERIFY(driver.settles());
        tree.append("adam/seed1.csv", "3,1,0.6\n");
        tree.append("adam/seed2.csv", "3,1,0.6\n4,0");
        tree.append("lion/seed1.csv", "step,val_loss\n1,3\n2,1.5\n");
        QVERIFY(driver.eventually([&] { return answerIn(driver).startsWith("lion has the lowest"); }));
        QVERIFY(driver.eventually([&] { return driver.experiment().runs.size() == 3; }) && driver.settles());
        QCOMPARE(driver.lines(0).at(1).points.back(), QPointF(3, 1));
        QVERIFY(!driver.window.isWindowModified());

        QDir(tree.path).removeRecursively();
        QVERIFY(driver.eventually([&] { return driver.message().contains("can no longer be followed"); }));
        QCOMPARE(driver.lines(0).size(), 3U);
    }

    void aLongCurveIsAveragedOrElseKeepsItsExtremes() {
        const LogTree tree;
        tree.addRun("a", "loss", 30'000, [](int step) { return step == 12'345 ? 0.5 : 2 + step % 2; });
        Driver driver{QFileInfo(tree.path)};
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.window.figure().figure().note, "means of about 200 logged values");
        driver.click(driver.find<QToolButton>("average"));
        QVERIFY(driver.settles());
        const QPolygonF points = driver.lines(0).at(0).points;
        QVERIFY(points.size() < 10'000 && points.contains(QPointF(12'345, 0.5)));
        QCOMPARE(points.back(), QPointF(30'000, 2));
    }

    void exportsSpeakOfNoData() {
        Driver driver{QFileInfo(twoGroups().path)};
        QVERIFY(driver.settles());
        const Results& results = driver.window.workbench().results();
        QCOMPARE(ui::buildExportFigure(results).note, "Lines: medians of 2 runs.");
        const QString report = scratchPath("report.html");
        ui::exportTo(ui::ExportKind::Report, results, report.toStdString());
        VERIFY_CONTAINS(readFile(report), "&#60;b&#62;sgd/seed1 and &#60;b&#62;sgd/seed2");
    }
};

CRESCENDO_SUITE(LogWindowTest)

} // namespace crescendo::test

#include "log_window_test.moc"
