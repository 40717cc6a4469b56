#include "core/analysis/claims.h"
#include "core/experiment/cases.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"
#include "tests/ui/driver.h"
#include "ui/export/exports.h"
#include "ui/figure/build.h"
#include "ui/model/studies.h"

#include <QInputDialog>
#include <QListWidget>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBrowser>
#include <QTreeWidget>

namespace crescendo::test {
namespace {

Experiment shrunk(Experiment study) {
    study.general.set("repeats", 2);
    const std::string generator = study.data["generator"].text();
    const bool grid = generator == "noisy-images" || generator == "layered-earth";
    const auto namesGapsToReach = [](const Settings& plot) { return plot.contains("targets"); };
    const int rows = std::ranges::any_of(study.plots, namesGapsToReach) ? 3000 : 300;
    study.data.set("rows", grid ? 4 : (generator == "tagged-sequences" ? 30 : rows));
    study.data.set("side", grid ? Value(9) : Value());
    study.data.set("features", generator == "sparse-text" ? Value(500) : study.data["features"]);
    for (Settings& oneCase : study.cases) {
        if (oneCase["data"].isTable()) {
            Settings data = oneCase["data"].table();
            data.set("rows", std::ceil(4 * std::sqrt(data["rows"].number())));
            oneCase.set("data", data);
        }
    }
    return study;
}

void chooseStudy(Driver& driver, const QString& title, const QString& button) {
    driver.command("studies");
    auto* list = driver.await<QDialog>()->findChild<QTreeWidget*>();
    driver.click(list->viewport(),
                 list->visualItemRect(list->findItems(title, Qt::MatchRecursive).at(0)).center());
    driver.click(driver.find<QPushButton>(button));
}

} // namespace

class StudiesTest : public QObject {
    Q_OBJECT

private slots:
    void everyStudyRunsAndJudgesItsClaims_data() {
        QTest::addColumn<QString>("name");
        for (const ui::Study& study : ui::studies()) {
            QTest::newRow(study.name.c_str()) << ui::qt(study.name);
        }
    }

    void everyStudyRunsAndJudgesItsClaims() {
        QFETCH(QString, name);
        const std::string key = name.toStdString();
        const ui::Study& study = ui::studyNamed(key);
        QVERIFY(!study.about("source").empty() && !study.about("notes").empty() &&
                !study.file.experiment.claims.empty());
        const Results results = runExperiment(shrunk(study.file.experiment), {.threads = 2});
        for (const Finding& finding : judgeClaims(results)) {
            QVERIFY2(finding.outcome != Finding::Outcome::NotJudged, finding.evidence.c_str());
        }
        for (const ui::Panel& panel : ui::buildExportFigure(results).panels) {
            QCOMPARE(panel.message, QString());
        }
        const QString report = scratchPath("report.html");
        ui::exportTo(ui::ExportKind::Report, results, report.toStdString());
        VERIFY_CONTAINS(readFile(report), "<h2>Claims</h2>");
        QCOMPARE(refusalOf([&] { planOf(withData(study.file.experiment, {{"path", "/own/file"}})); }),
                 QString());
    }

    void theGalleryRunsAStudyAndShowsWhatItFound() {
        Driver driver;
        QVERIFY(driver.find<QWidget>("welcome")->isVisible());
        chooseStudy(driver, "The certified stop", "run study");
        QVERIFY(driver.eventually([&] { return !driver.experiment().claims.empty(); }) && driver.settles());
        QVERIFY(driver.eventually(
            [&] { return driver.find<QTextBrowser>("findings")->toPlainText().count("holds") == 4; }));
    }

    void aStudyRunsOnTheUsersFile() {
        Driver driver;
        chooseStudy(driver, "Linear against alternating", "on file");
        driver.answerFileDialog(SAMPLES "/format-1/rows.svm");
        QVERIFY(driver.eventually([&] { return driver.experiment().data.contains("path"); }) &&
                driver.settles());
        QVERIFY(driver.curve(1).spec.label == "Linear" && driver.curve(1).result->complete());
        QCOMPARE(driver.window.workbench().results().cases[0].definition.rows, 36U);
    }

    void picturesFollowTheRunsAndTheTimeline() {
        Driver driver("[data]; generator='noisy-images'; rows=5; side=16; [[run]]; method='lbfgs'");
        QVERIFY(driver.settles());
        QVERIFY(driver.panel(1).caption == "Clean image" && driver.panel(3).caption == "L-BFGS");
        const QImage last = driver.panel(3).picture;
        QCOMPARE(last.size(), QSize(16, 16));
        driver.window.figure().setPlayhead(0);
        QVERIFY(driver.eventually([&] { return driver.panel(3).x.title == "pass 0"; }));
        QVERIFY(driver.panel(3).picture != last);
    }

    void addingASizeGivesEachCaseItsPanels() {
        Driver driver(smallSetUp +
                      QString("[[run]]; method='saga'; [[plot]]; y='gap'; [[plot]]; kind='trend'"));
        QVERIFY(driver.settles());
        VERIFY_CONTAINS(driver.panel(1).message, "several cases");
        VERIFY_CONTAINS(driver.panel(1).message,
                        driver.window.findChild<QListWidget*>("cases")->accessibleName());
        driver.action("add size")->trigger();
        auto* question = driver.await<QInputDialog>();
        question->setIntValue(100);
        question->accept();
        QVERIFY(driver.settles());
        QCOMPARE(driver.panel(1).caption, "rows=100");
        QCOMPARE(driver.lines(2).at(0).points.first().x(), 75);
        driver.find<QListWidget>("cases")->setCurrentRow(1);
        driver.action("remove case")->trigger();
        QVERIFY(driver.settles() && driver.experiment().cases.empty());
    }

    /// On a seed that the manual's table has not seen. What it found on every seed must come out again.
    void theQuickStudiesEndAsTheManualSays() {
        const QStringList manual = QString(readFile(":/manual/docs/studies.md")).split('\n');
        const QMap<QString, std::string> outcomes{{"✓", "holds"}, {"✗", "does not hold"}};
        int guarded = 0;
        for (const char* name :
             {"dynasaga-accuracy", "dynasaga-sample-sizes", "dynasaga-strategies", "small-steps-condition",
              "small-steps-stop", "line-weights", "line-inner-loop", "egr-sag-rate", "hybrid-adaptive"}) {
            Experiment study = ui::studyNamed(name).file.experiment;
            study.general.set("seed", 100);
            for (const Finding& finding : judgeClaims(runExperiment(study, {.threads = 2}))) {
                const QString tally =
                    manual.filter(ui::qt("| `" + std::string(name) + "` | " + finding.claim + " |"))
                        .value(0)
                        .section('|', 3, 3)
                        .trimmed();
                QVERIFY2(!tally.isEmpty(), finding.claim.c_str());
                if (!tally.contains(',') && outcomes.contains(tally.left(1))) {
                    QVERIFY2(finding.outcomeText() == outcomes[tally.left(1)], finding.evidence.c_str());
                    ++guarded;
                }
            }
        }
        QCOMPARE_GE(guarded, 12);
    }

    void theGallerysPictureIsNotClipped() {
        Driver driver;
        driver.command("studies");
        auto* description = driver.await<QDialog>()->findChild<QTextBrowser*>();
        QVERIFY(description->toHtml().contains("egr-rivals.png"));
        QCOMPARE(description->horizontalScrollBar()->maximum(), 0);
    }
};

CRESCENDO_SUITE(StudiesTest)

} // namespace crescendo::test

#include "studies_test.moc"
