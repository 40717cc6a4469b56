#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/row_history.h"
#include "core/analysis/run_values.h"
#include "core/analysis/series.h"
#include "core/analysis/sizes.h"
#include "core/analysis/trend.h"
#include "core/results/settled.h"
#include "core/solve.h"
#include "core/support/random.h"
#include "tests/core/experiments.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class AcrossTest : public QObject {
    Q_OBJECT

    static constexpr const char* threeSets =
        "[[case]]; data={rows=300}; [[case]]; data={rows=500}; [[case]]; data={features=9};";

private slots:
    void ranksAreAveragedAndTiesShareTheirPlaces() {
        const Results results = resultsOf(std::string("[budget]; passes=8;") + threeSets +
                                              "[[run]]; method='sgd'; step=1e-5; [[run]]; method='saga'; "
                                              "[[run]]; method='saga'; label='twin'",
                                          "repeats=3");
        const Across across = compareAcross(results);
        QCOMPARE(across.meanRanks, (Vector{3, 1.5, 1.5}));
        QCOMPARE(across.order.back(), 0U);
        const std::vector<Vector> ratios = performanceRatios(results, Quantity::Passes);
        QCOMPARE(ratios[0], Vector(3, infinity));
        QCOMPARE(ratios[1], Vector(3, 1));
    }

    void theWinnersSettingsRepeatItWithoutTuning() {
        const Results results = resultsOf("[budget]; passes=3; [[run]]; method='dynasaga'; start=20; "
                                          "step='tune'; [[run]]; method='growing-batch'; "
                                          "step='tune'; schedule={kind='linear', rate='tune'}");
        for (std::size_t c = 0; c < 2; ++c) {
            const Results again = runExperiment(experimentOfCurve(results, 0, c));
            QVERIFY(!again.cases[0].curves[0].result->tuning);
            VERIFY_CLOSE(firstRun(again).last.objective, firstRun(results, c).last.objective, 1e-12);
        }
    }

    void rowsAreNewOnceAndStaleBetweenTheirUses() {
        const Results results = resultsOf("[budget]; passes=2; checkpoints=8; [[run]]; method='sgd'; "
                                          "sampling='shuffle'; [[plot]]; kind='rows'");
        const auto history = rowHistoryOf(firstRun(results));
        QCOMPARE(history.size(), 60U);
        for (const std::vector<RowState>& row : history) {
            QCOMPARE(std::count(row.begin(), row.begin() + 4, RowState::New), 1);
            QCOMPARE(std::count(row.begin() + 4, row.end(), RowState::Resampled), 1);
            QCOMPARE(std::count(row.begin() + 4, row.end(), RowState::Stale), 3);
        }
    }

    void sizesAreToldWhereTheyHold() {
        const Results results = resultsOf(
            "[budget]; passes=6; [[run]]; method='dynasaga'; start=30; [[run]]; method='svrg';"
            "[[run]]; method='growing-batch'; schedule={kind='recurrence', start=75, factor=2, add=0}");
        QVERIFY(hasSampleOfItsOwn(firstRun(results), 300) && !hasSampleOfItsOwn(firstRun(results, 1), 300));

        // A stage is a pass for the anchor and two for its steps.
        const RunResult& svrg = firstRun(results, 1);
        const std::vector<AnchorBatch> anchors = anchorsOf(svrg);
        QVERIFY(anchors.size() == 2 && anchors[1].fillsInterval && anchors[1].rows == 300);
        QCOMPARE(svrg.trace[anchors[1].checkpoint - 1][Quantity::Passes], 3.0);

        const Series batches = seriesOf(firstRun(results, 2), {}, Quantity::Passes, Quantity::Batch);
        QCOMPARE((Vector{batches.at(0.01), batches.at(0.26), batches.at(0.74), batches.at(0.76)}),
                 (Vector{75, 150, 150, 300}));
    }

    void theMedianOfStaircasesIsAStaircase() {
        const auto stepAt = [](double x) { return Series{{0, x, x, 9}, {1, 1, 5, 5}, true}; };
        const Band band = bandOf({stepAt(2), stepAt(7), stepAt(3)}, 0);
        const Series median{band.x, band.median};
        QVERIFY(median.at(2.99) == 1 && median.at(3.01) == 5);
    }

    void redrawnDataGiveEachRepeatItsOwnOptimum() {
        const std::string runs =
            "[budget]; passes=60; checkpoints=3; [[run]]; method='lbfgs'; [[run]]; method='saga'";
        const Results same = resultsOf(runs, "repeats=3");
        const Results varied = resultsOf(runs, "repeats=3; vary='data'");
        const CaseResults& one = varied.cases[0];
        QCOMPARE(firstRun(varied, 1).last.objective, firstRun(same, 1).last.objective);
        QCOMPARE(one.reference().objective, same.cases[0].reference().objective);
        for (std::size_t r = 1; r < 3; ++r) {
            const RunResult& run = one.curves[0].result->repeats[r];
            QCOMPARE_GT(std::abs(run.last.objective - one.reference().objective), 1e-4);
            VERIFY_CLOSE(one.curves[1].result->repeats[r].last.objective, run.last.objective, 1e-10);
            VERIFY_BELOW(std::abs(one.reference().value(run.trace.back(), Quantity::Gap)), 1e-12);
        }
        QCOMPARE(numbersOf(resultsOf(runs, "repeats=3; vary='data'", {.threads = 1, .keepsWeights = true})),
                 numbersOf(varied));
    }

    void largeRatiosHaveTwoDigits() {
        QCOMPARE(formatRatio(5828), "5,800");
        QCOMPARE(formatRatio(28.4), "28");
    }

    /// Gradient descent draws no rows, so only the data can tell its seeds apart.
    void tuningSeedsRedrawTheDataToo() {
        const auto trialsOf = [](const std::string& top) {
            const Results results =
                resultsOf("[budget]; passes=3; [[run]]; method='gd'; step=[0.1, 0.2]; keep='best'", top);
            return results.cases[0].curves[0].result->tuning->trials;
        };
        QCOMPARE(trialsOf("repeats=1")[0].value, trialsOf("repeats=2")[0].value);
        double mean = 0;
        for (std::size_t seed = 0; seed < 2; ++seed) {
            const Experiment experiment = experimentFrom(smallData);
            const auto problem =
                loadProblem(experiment.data, experiment.problem, deriveSeed(1, Stream::TuningData, seed));
            mean += solve(*problem, {.run = {{"method", "gd"}, {"step", 0.1}}, .budget = {{"passes", 3}}})
                        .objective /
                    2;
        }
        VERIFY_CLOSE(trialsOf("repeats=2; vary='data'")[0].value, mean, 1e-14);
    }

    void redrawnRepeatsEachGiveASlope() {
        const Results results =
            resultsOf("[budget]; passes=1; [[case]]; data={rows=100}; [[case]]; data={rows=200}; [[case]]; "
                      "data={rows=400}; [[run]]; method='saga'",
                      "repeats=2; vary='data'");
        // At three evenly spaced points the fitted slope is that between the outer two.
        const auto slopeOf = [&](std::size_t repeat) {
            const auto gapIn = [&](const CaseResults& one) {
                return finalValueOf(one.curves[0].result->repeats[repeat], one.reference(), Quantity::Gap);
            };
            return std::log(gapIn(results.cases[2]) / gapIn(results.cases[0])) / std::log(4.0);
        };
        const FittedLine power =
            trendOf(results.plan, {results.cases.data(), &results.cases[1], &results.cases[2]}, 0, "n",
                    Quantity::Gap)
                .power;
        VERIFY_CLOSE(power.slope, (slopeOf(0) + slopeOf(1)) / 2, 1e-12);
        VERIFY_CLOSE(power.margin, 12.7062 * std::abs(slopeOf(0) - slopeOf(1)) / 2, 1e-4);
    }

    void aTrendUnderWayUsesTheRepeatsThatHaveEnded() {
        const std::string sizes = "[budget]; passes=1; [[case]]; data={rows=100}; [[case]]; data={rows=200}; "
                                  "[[case]]; data={rows=400}; [[run]]; method='saga'";
        const auto trendIn = [](const Results& results) {
            return trendOf(results.plan, {results.cases.data(), &results.cases[1], &results.cases[2]}, 0, "n",
                           Quantity::Objective);
        };
        const Trend ofTwo = trendIn(resultsOf(sizes, "repeats=2; vary='data'"));
        QVERIFY(!ofTwo.isProvisional);

        Results results = resultsOf(sizes, "repeats=4; vary='data'");
        const auto largest = std::make_shared<CurveResult>(*results.cases[2].curves[0].result);
        results.cases[2].curves[0].result = largest;
        largest->repeats[2].stop.reset();
        largest->state = RunState::Running;
        const Trend underWay = trendIn(results);
        QVERIFY(underWay.isProvisional);
        QCOMPARE(underWay.band.median.at(2), ofTwo.band.median.at(2));
        QCOMPARE(underWay.power.slope, ofTwo.power.slope);

        largest->state = RunState::Cancelled;
        QCOMPARE(trendIn(results).band.x.size(), 2U);
    }
};

CRESCENDO_SUITE(AcrossTest)

} // namespace crescendo::test

#include "across_test.moc"
