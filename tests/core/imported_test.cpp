#include "core/analysis/answer.h"
#include "core/store/archive.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class ImportedTest : public QObject {
    Q_OBJECT

    static Results withCurves(const QByteArray& table, const std::string& keys = "") {
        return resultsOf("[budget]; passes=4; [[run]]; method='imported'; path='" +
                             writeFile("theirs.csv", table).toStdString() + "';" + keys +
                             "; [[run]]; method='saga'",
                         "repeats=5");
    }
    static QString refusalFor(const QByteArray& table, const std::string& keys = "") {
        return refusalOf([&] { withCurves(table, keys); });
    }

private slots:
    void ourOwnTraceComesBackAsItWas() {
        const Results own =
            resultsOf("[budget]; passes=4; [[run]]; method='saga'; [[run]]; method='sgd'", "repeats=3");
        const QString folder = scratchPath(".");
        writeResultFiles(own, folder.toStdString());
        const Results again = withCurves(readFile(folder + "/trace.csv"), "series=['SGD', 'SAGA']");
        const Curve& sgd = again.cases[0].curves[0];
        QCOMPARE(sgd.fullLabel(), "SGD (imported)");
        QCOMPARE(sgd.result->repeats.size(), 3U);
        QVERIFY(sgd.result->warnings.empty());
        QCOMPARE(column(firstRun(again), Quantity::Objective), column(firstRun(own, 1), Quantity::Objective));
        writeResultFiles(again, folder.toStdString());
        QCOMPARE(numbersOf(readResultFolder(folder.toStdString()).results), numbersOf(again));
    }

    void columnsAreMatchedAndTheBudgetHolds() {
        const Results results =
            withCurves("seed;work;f\na;0;0,693\na;600;0,6\na;1500;0,5\nb;0;0,693\nb;1200;inf\n",
                       "columns={repeat='seed', gradients='work', objective=3}");
        QCOMPARE(column(firstRun(results), Quantity::Passes), (Vector{0, 2}));
        const CurveResult& result = *results.cases[0].curves[0].result;
        QCOMPARE(result.repeats[1].stop, StopReason::Diverged);
        VERIFY_CONTAINS(QString::fromStdString(result.warnings.at(0)), "after 50% of it");
    }

    void aDivergenceIsCountedAmongItsOwnRepeats() {
        const Results results =
            withCurves("repeat,passes,objective\na,0,0.693\na,1,inf\nb,0,0.693\nb,1,inf\n");
        const Answer answer =
            answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0]));
        VERIFY_CONTAINS(QString::fromStdString(answer.text), "diverges in 2 of 2 repeats");
    }

    void aHugeValueIsADivergence() {
        const Results results = withCurves("repeat,passes,objective\na,4,1e308\nb,4,1.7e308\nc,4,-1e200\n");
        QCOMPARE(compareRuns(results.plan, results.cases[0]).standings[0].diverged, 3U);
        QCOMPARE(PairedTest({1e308, 1.7e308}, {0, 1}, {}).pValue(), 1.0);
    }

    void aKerasLogGetsNoFreePass() {
        const auto passesOf = [](const QByteArray& rows) {
            return column(
                firstRun(withCurves("epoch,loss\n" + rows, "columns={passes='epoch', objective='loss'}")),
                Quantity::Passes);
        };
        QCOMPARE(passesOf("0,0.6\n1,0.59\n4,0.58\n"), (Vector{1, 2}));
        QCOMPARE(passesOf("0,0.693\n1,0.59\n4,0.58\n"), (Vector{0, 1, 4}));
        QCOMPARE(passesOf("1,0.59\n4,0.58\n"), (Vector{1, 4}));
    }

    void clockTimesBecomeDurations() {
        const auto secondsOf = [](const QByteArray& rows) {
            return column(firstRun(withCurves("passes,objective,seconds\n" + rows)), Quantity::Seconds);
        };
        QCOMPARE(secondsOf("0,0.693,1700000000\n4,0.6,1700000008\n"), (Vector{0, 8}));
        QCOMPARE(secondsOf("1,0.65,1700000000000\n4,0.6,1700000006000\n"), (Vector{2, 8}));
        QCOMPARE(secondsOf("1,0.65,5\n4,0.6,8\n"), (Vector{5, 8}));
    }

    void anotherObjectiveIsPointedOut() {
        const Results results = withCurves("passes,objective\n0,1.386\n4,0.001\n");
        VERIFY_CONTAINS(QString::fromStdString(results.cases[0].curves[0].result->warnings.at(0)),
                        "starts at 1.386, and the runs here at 0.6931");
        const Answer answer =
            answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0]));
        VERIFY_CONTAINS(QString::fromStdString(answer.cautions.at(0).text), "below the optimum");
        QCOMPARE(answer.best, std::vector<std::string>{"SAGA"});
    }

    void moreRepeatsAreNotAdvisedAgainstImportedOnes() {
        const QString path = writeFile(
            "three.csv",
            "repeat,passes,objective\n0,0,0.693\n0,1,0.41\n1,0,0.693\n1,1,0.5\n2,0,0.693\n2,1,0.69\n");
        const Results results =
            resultsOf("[budget]; passes=1; [[run]]; method='sgd'; [[run]]; method='imported'; path='" +
                          path.toStdString() + "'",
                      "repeats=40");
        const Answer answer =
            answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0]));
        QVERIFY(answer.best.size() == 2 && !answer.settle);
    }

    void whatCannotBeMeantIsRefused() {
        VERIFY_CONTAINS(refusalFor("epoch,loss\n0,1\n1,0.5\n"), "it has epoch and loss");
        VERIFY_CONTAINS(refusalFor("passes,objective\n0,1\n1,0.5\n0,1\n"),
                        "in row 3 of the table the work goes back");
        VERIFY_CONTAINS(refusalFor("passes,objective\n0,1\n1,oops\n2,0.5\n"), "\"oops\" on line 3");
        VERIFY_CONTAINS(refusalFor("label,passes,objective\na,0,1\nb,0,1\n"), R"("label": "a" and "b")");
        VERIFY_CONTAINS(refusalFor("passes,objective\n5,1\n6,0.5\n"), "no objective within the budget");
        VERIFY_CONTAINS(refusalFor("passes,objective\n0,1\n1,0.5\n", "columns={seconds='time'}"),
                        "columns.seconds = \"time\": the file has no such column");
    }

    /// Welch's statistic is 5/√(2.5/5 + 1/3), with two degrees of freedom, whose tail has a closed form.
    void unpairedRepeatsAreTestedWhateverTheirOrder() {
        const double t = 5 / std::sqrt(2.5 / 5 + 1.0 / 3);
        for (const Vector& theirs : {Vector{7, 8, 9}, Vector{9, 7, 8}}) {
            const PairedTest test(theirs, {1, 2, 3, 4, 5}, {}, PairedTest::Pairing::None);
            VERIFY_CLOSE(test.pValue(), 1 - t / std::sqrt(2 + t * t), 1e-12);
            VERIFY_CLOSE(test.verdict().effect.estimate, 5, 1e-12);
        }
    }

    void aMissingObjectiveIsCountedAndHeadingsMayBeCapitals() {
        const Results results = withCurves("Passes,OBJECTIVE\n0,0.693\n2,nan\n4,0.6\n");
        QCOMPARE(column(firstRun(results), Quantity::Passes), (Vector{0, 4}));
        VERIFY_CONTAINS(QString::fromStdString(results.cases[0].curves[0].result->warnings.at(0)),
                        "Left out 1 row");
    }
};

CRESCENDO_SUITE(ImportedTest)

} // namespace crescendo::test

#include "imported_test.moc"
