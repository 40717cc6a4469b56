#include "core/analysis/claims.h"
#include "core/analysis/comparison.h"
#include "core/analysis/visible_curves.h"
#include "core/problems/losses/losses.h"
#include "core/run/session.h"
#include "core/store/result_files.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>

namespace crescendo::test {
namespace {

const std::string twoSizes =
    "[data]; generator='conditioned-regression'; features=3; [budget]; passes=2; checkpoints=4;"
    "[[case]]; data={rows=50, condition=4}; [[case]]; title='large'; data={rows=200}; problem={l2=0.5};"
    "[[run]]; method='saga';";

/// Cases of 100, 1,000, … rows in which each repeat of run r ends with the objective value(n, r, repeat).
Results madeUpResults(const std::string& claim, const std::function<double(double, int, int)>& value) {
    Results results{planOf(
        experimentFrom("repeats=6; [data]; generator='line'; [[case]]; data={rows=100}; [[case]]; "
                       "data={rows=1000}; [[case]];"
                       "data={rows=10000}; [[case]]; data={rows=100000}; [[run]]; label='A'; method='sgd'; "
                       "[[run]]; label='B';"
                       "method='sgd'; batch=[1, 2, 3]; show_best=2; [[claim]]; text='x'; quantity='gap';" +
                       claim))};
    for (const std::string& title : caseTitles(results.plan.experiment)) {
        CaseResults& one = results.cases.emplace_back(CaseResults{.title = title});
        one.definition.rows = static_cast<std::size_t>(std::pow(10, results.cases.size() + 1));
        one.optimum = std::make_shared<Optimum>(
            Optimum{.value = 0, .certificate = Optimum::Certificate::StrongConvexity});
        for (const CurveSpec& spec : results.plan.curves) {
            auto result = std::make_shared<CurveResult>();
            for (int repeat = 0; repeat < 6; ++repeat) {
                RunResult& run = result->repeats.emplace_back(
                    RunResult{.trace = {Checkpoint()}, .stop = StopReason::Budget});
                run.last.objective =
                    value(real(one.definition.rows), static_cast<int>(one.curves.size()), repeat);
            }
            result->followRepeats();
            one.curves.push_back({spec, result});
        }
    }
    return results;
}

std::string outcomeOf(const std::string& claim, const std::function<double(double, int, int)>& value) {
    return judgeClaims(madeUpResults(claim, value)).at(0).outcomeText();
}

double risingByRun(double n, int run, int repeat) {
    return (1 + run + 0.01 * repeat) / n;
}

} // namespace

class CasesTest : public QObject {
    Q_OBJECT

private slots:
    void otherDataKeepNoKeyOfAnyLoss() {
        Experiment experiment{.data = {{"generator", "line"}}, .problem = {{"l2", 0.5}}};
        for (const LossKind& loss : lossKinds()) {
            for (const Parameter& own : loss.parameters) {
                experiment.problem.set(own.key, 2);
            }
        }
        QVERIFY(experiment.problem.contains("delta"));
        QVERIFY(withData(experiment, {{"path", "/rows"}}).problem == (Settings{{"l2", 0.5}}));
    }

    void aCaseGivesTheNumbersOfItsOwnExperiment() {
        const Results both = runExperiment(experimentFrom(twoSizes));
        const Results alone =
            runExperiment(experimentFrom("[data]; generator='conditioned-regression'; features=3; rows=200; "
                                         "[problem]; l2=0.5; [budget]; passes=2;"
                                         "checkpoints=4; [[run]]; method='saga'"));
        QVERIFY(both.cases.at(0).title == "condition=4, rows=50" && both.cases.at(1).title == "large");
        QCOMPARE(column(both.cases[1].curves[0].result->repeats[0], Quantity::Objective),
                 column(firstRun(alone), Quantity::Objective));

        const QString folder = QFileInfo(scratchPath("out")).path();
        writeResultFiles(both, folder.toStdString());
        QCOMPARE(readFile(folder + "/trace.csv").count(",large,"), 5);
        const QJsonObject summary = QJsonDocument::fromJson(readFile(folder + "/summary.json")).object();
        QVERIFY(summary["runs"][1]["case"] == "large" && summary["cases"][1]["problem"]["rows"] == 200);
    }

    void casesSurviveSavingAndTheirErrorsNameTheirLine() {
        const Experiment experiment = experimentFrom(
            twoSizes + "[[case]]; data={path='/data/a b'}; [[claim]]; text='t'; runs=['SAGA']; kind='falls'");
        QVERIFY(parseExperiment(formatExperiment(experiment, "/data"), "saved", "/data").experiment ==
                experiment);
        QVERIFY(casesOf(experiment)[2].data == (Settings{{"path", "/data/a b"}}));
        VERIFY_CONTAINS(refusalOf([] { experimentFrom(twoSizes + "[[case]]; data={rowz=5}"); }),
                        "line 16: [[case]] 3: data.rowz");
        VERIFY_CONTAINS(
            refusalOf([] { runExperiment(experimentFrom(twoSizes + "[[case]]; problem={start=[1]}")); }),
            "[[case]] 3: problem.start");
        VERIFY_CONTAINS(refusalOf([] { experimentFrom(twoSizes + "[[claim]]; text='t'; runs=['A']"); }),
                        "than");
    }

    void sizesBecomeRowLimitsOnAFile() {
        const Experiment moved = withData(experimentFrom(twoSizes), {{"path", "/rows"}});
        planOf(moved);
        QCOMPARE(caseTitles(moved), (std::vector<std::string>{"row_limit=50", "large"}));
        QVERIFY(casesOf(moved)[1].data == (Settings{{"path", "/rows"}, {"row_limit", 200}}));
    }

    void claimsAreJudgedFromTheNumbers() {
        const auto alike = [](double, int run, int repeat) { return 1.0 + (run + repeat) % 2; };
        QCOMPARE(outcomeOf("runs=['A']; than=['B']", risingByRun), "holds");
        QCOMPARE(outcomeOf("runs=['B']; than=['A']", risingByRun), "does not hold");
        QCOMPARE(outcomeOf("runs=['A']; than=['B, batch=1']", alike), "within noise");
        QCOMPARE(outcomeOf("runs=['A']; than=['C']", risingByRun), "not judged");
        QCOMPARE(outcomeOf("runs=['A']; than=['B']; cases=['none']", risingByRun), "not judged");
        QCOMPARE(outcomeOf("kind='falls'; runs=['B']", risingByRun), "does not hold");
        QCOMPARE(outcomeOf("kind='falls'; runs=['B']", [](double, int run, int) { return 9.0 - run; }),
                 "holds");
        QCOMPARE(outcomeOf("kind='within'; runs=['A']; range=[0, 0.005]", risingByRun), "does not hold");
        QCOMPARE(outcomeOf("kind='within'; runs=['A']; range=[0, 0.005]; cases=['rows=1000']", risingByRun),
                 "holds");
        QCOMPARE(outcomeOf("kind='stops'; runs=['A']; stop='diverged'", alike), "does not hold");
        QCOMPARE(outcomeOf("runs=['A']; than=['B']; stop='budget'", risingByRun), "holds");
        QCOMPARE(outcomeOf("runs=['A']; than=['B']; stop='converged'", risingByRun), "not judged");
        QCOMPARE(outcomeOf("kind='slope'; runs=['A']; slope=-1", risingByRun), "holds");
        QCOMPARE(outcomeOf("kind='slope'; runs=['A']; slope=-1.5", risingByRun), "does not hold");
        const auto ragged = [](double n, int, int) { return (n == 1000 ? 30 : 1) / n; };
        QCOMPARE(outcomeOf("kind='slope'; runs=['A']; slope=-1", ragged), "within noise");
    }

    void aFittedLineHasTheTextbookInterval() {
        // Residuals ±0.1 and ±0.3 with Σ(x − x̄)² = 5 give a standard error of √0.02; t is 4.3027 for 2
        // degrees.
        const FittedLine line = fitLine({0, 1, 2, 3}, {1.1, 2.7, 5.3, 6.9});
        VERIFY_CLOSE(line.slope, 2, 1e-14);
        VERIFY_CLOSE(line.intercept, 1, 1e-14);
        VERIFY_CLOSE(line.margin, 4.3027 * std::sqrt(0.02), 1e-4);
    }

    void onlyTheBestOfASweepArePlotted() {
        const Results results =
            madeUpResults("runs=['A']; than=['B']", [](double, int run, int) { return 9.0 - run; });
        std::vector<std::string> labels;
        for (const Curve* curve : visibleCurves(results.plan, results.cases[0])) {
            labels.push_back(curve->spec.label);
        }
        QCOMPARE(labels, (std::vector<std::string>{"A", "B, batch=2", "B, batch=3"}));
    }
};

CRESCENDO_SUITE(CasesTest)

} // namespace crescendo::test

#include "cases_test.moc"
