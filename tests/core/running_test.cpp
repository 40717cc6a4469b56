// Budgets, checkpoints, tuning, verdicts and bounds, through whole experiments.
#include "core/analysis/bounds.h"
#include "core/analysis/comparison.h"
#include "core/analysis/landscape.h"
#include "core/analysis/series.h"
#include "core/solve.h"
#include "tests/core/experiments.h"
#include "tests/core/literal.h"
#include "tests/support/suite.h"

namespace crescendo::test {
namespace {

using enum Quantity;

} // namespace

class RunningTest : public QObject {
    Q_OBJECT

private slots:
    void theNoiseScaleIsTheVarianceOverTheSquaredGradient() {
        const Toy toy({.loss = "multinomial", .density = 0.4, .sparse = true, .intercept = true});
        const Solution solution =
            solve(toy.problem(), {.run = {{"method", "sgd"}},
                                  .budget = {{"passes", 2}, {"measure", Value::List{"noise_scale"}}}});
        const Vector& w = solution.weights;
        double trace = 0;
        for (const RowIndex i : toy.problem().allRows()) {
            trace +=
                std::pow(norm(toy.rowGradient(i, w) + toy.ridge(w) - toy.gradient(w)), 2) / real(toy.rows());
        }
        VERIFY_CLOSE(solution.trace.back()[Quantity::NoiseScale] * dot(toy.gradient(w), toy.gradient(w)),
                     trace, 1e-12);
    }

    void checkpointsFallEvenlyOrAtEqualRatios() {
        QCOMPARE(column(firstRun(resultsOf("[budget]; passes=2; checkpoints=4; [[run]]; method='saga'")),
                        Gradients),
                 (Vector{0, 150, 300, 450, 600}));
        QCOMPARE(
            column(firstRun(resultsOf(
                       "[budget]; iterations=1000; checkpoints=4; spacing='log'; [[run]]; method='sgd'")),
                   Iteration),
            (Vector{0, 1, 10, 100, 1000}));
        // An iteration that begins within the budget is finished; none begins after it.
        QCOMPARE(column(firstRun(resultsOf("[budget]; passes=2.5; [[run]]; method='gd'")), Passes),
                 (Vector{0, 1, 2, 3}));
        QCOMPARE(column(firstRun(resultsOf("[budget]; passes=1; [[run]]; method='saga'; table='gradient'")),
                        Iteration),
                 (Vector{0, 0}));
        const Results timed = resultsOf("[budget]; seconds=0.02; checkpoints=2; [[run]]; method='sgd'");
        QCOMPARE_GE(firstRun(timed).trace.back()[Seconds], 0.02);
    }

    void automaticCheckpointsFallFromAHundredToTwenty() {
        const Budget automatic = Budget::from({{"passes", 3}, {"checkpoints", "auto"}});
        QCOMPARE(automatic.sizedFor(1e3).checkpoints, 100U);
        QCOMPARE(automatic.sizedFor(4e6).checkpoints, 40U);
        QCOMPARE(automatic.sizedFor(1e13).checkpoints, 20U);
        QCOMPARE(Budget::from({{"checkpoints", 7}}).sizedFor(1e13).checkpoints, 7U);
    }

    void runsStopForTheirReasons() {
        const Results results = resultsOf("[budget]; passes=500; tolerance=1e-7; [[run]]; method='saga'; "
                                          "[[run]]; method='sgd'; [[run]]; method='sgd'; step=1e4;"
                                          "[[run]]; method='egr'; direction='only-add'");
        QCOMPARE(firstRun(results, 0).stop, StopReason::Converged);
        VERIFY_BELOW(firstRun(results, 0).trace.back()[GradientNorm], 1e-7);
        QCOMPARE(firstRun(results, 1).stop, StopReason::Budget);
        QCOMPARE(firstRun(results, 2).stop, StopReason::Diverged);
        QCOMPARE(firstRun(results, 3).stop, StopReason::DataExhausted);
        QCOMPARE(firstRun(results, 3).trace.back()[Gradients], 300.0);
        QCOMPARE(compareRuns(results.plan, results.cases[0]).ranking.back(), 2U);
        QCOMPARE(firstRun(resultsOf("[budget]; passes=500; [[run]]; method='lbfgs'")).stop,
                 StopReason::Converged);
    }

    void resultsDoNotDependOnThreadsOrTimeSlicing() {
        const std::string rest =
            "[budget]; passes=4; measure=['gap', 'test_gap', 'distance', 'gradient_norm', 'distinct'];"
            "[[run]]; method=['egr', 'dynasaga', 'svrg', 'sgd']; step='tune'; [[run]]; method='hybrid-lbfgs';"
            "[[run]]; method='saga'; step=[0.01, 0.02, 0.04, 0.08, 1e9]";
        const QString alone = numbersOf(resultsOf(rest, "repeats=3", {.threads = 1, .keepsWeights = true}));
        QVERIFY(numbersOf(resultsOf(rest, "repeats=3", {.threads = 5, .keepsWeights = true})) == alone);
        QVERIFY(numbersOf(resultsOf(rest, "repeats=3", {.threads = 3, .live = true, .keepsWeights = true})) ==
                alone);
        QVERIFY(numbersOf(resultsOf(rest, "repeats=3; seed=2", {.keepsWeights = true})) != alone);
    }

    void passesThatAreSharedBetweenCoresGiveTheSameNumbers() {
        for (const char* generator :
             {"generator='two-gaussians'; features=30", "generator='sparse-text'; features=500; words=30"}) {
            const Experiment large =
                experimentFrom(std::string("[data]; rows=30000;") + generator +
                               "; [budget]; passes=3; checkpoints=2; [[run]]; method='lbfgs'");
            const QString alone = numbersOf(runExperiment(large, {.threads = 1, .keepsWeights = true}));
            QCOMPARE(numbersOf(runExperiment(large, {.threads = 4, .keepsWeights = true})), alone);
        }
    }

    void onlyWhatIsAskedForIsMeasured() {
        const Results results = resultsOf("[budget]; measure=['test_loss']; [[run]]; method='sgd'");
        const RunResult& run = firstRun(results);
        QVERIFY(!results.cases[0].optimum);
        for (const Quantity quantity : {Objective, GradientNorm, Distance, Variance, Distinct}) {
            QVERIFY(std::isnan(run.trace.back()[quantity]));
        }
        QVERIFY(run.trace.back()[TestLoss] > 0 && run.last.objective > 0);
        QVERIFY(firstRun(resultsOf("[[run]]; method='sgd'; [[plot]]; y='variance'")).trace.back()[Variance] >
                0);
    }

    void derivedQuantitiesFollowTheirDefinitions() {
        const Results results = resultsOf("[budget]; passes=3; measure=['best_gap', 'test_gap', 'distance', "
                                          "'distinct']; [[run]]; method='sgd'; sampling='shuffle';"
                                          "[[run]]; method='saga-init'");
        const Optimum& optimum = *results.cases[0].optimum;
        const Reference reference = results.cases[0].reference();
        const RunResult& run = firstRun(results);
        double squaredDistance = 0;
        for (std::size_t j = 0; j < run.weights.size(); ++j) {
            squaredDistance += std::pow(run.weights[j] - optimum.weights[j], 2);
        }
        QCOMPARE(run.trace.back()[Distance], std::sqrt(squaredDistance));
        QCOMPARE(reference.value(run.trace.back(), BestGap),
                 std::ranges::min(column(run, Objective)) - optimum.value);
        QCOMPARE(reference.value(run.trace.back(), TestGap), run.last.testLoss - optimum.testLoss);
        QCOMPARE(run.trace[10][Distinct], 90.0);
        const Checkpoint& table = firstRun(results, 1).trace.back();
        QVERIFY(table[Stored] == table[Distinct] && table[TableBytes] == 8 * table[Stored] &&
                table[Stored] < 300);
    }

    void copiesOfOneMethodAreRarelyCalledDifferent() {
        const Results results = resultsOf(
            "[budget]; passes=2; checkpoints=1; [[run]]; method='sgd'; step=0.05; [[run]]; method='saga'",
            "repeats=2000");
        const Comparison comparison = compareRuns(results.plan, results.cases[0]);
        for (const Standing& standing : comparison.standings) {
            double different = 0;
            double covered = 0;
            for (auto first = standing.finalValues.begin(); first != standing.finalValues.end();
                 first += 10) {
                const Vector copy(first, first + 5);
                different +=
                    PairedTest(copy, {first + 5, first + 10}, {comparison.resolution}).verdict().isOpen() ? 0
                                                                                                          : 1;
                const Interval interval = medianInterval(copy);
                covered +=
                    interval.low <= standing.finalValue.median && standing.finalValue.median <= interval.high
                        ? 1
                        : 0;
            }
            VERIFY_BELOW(different / 200, 0.09);
            VERIFY_CLOSE(covered / 200, 0.9375, 0.05);
        }
    }

    void theComparisonRanksAndFindsTheWorkToTarget() {
        const Results results = resultsOf("[budget]; passes=30; [compare]; target=1e-6; baseline='SGD'; "
                                          "[[run]]; method='sgd'; [[run]]; method='saga'",
                                          "repeats=5");
        const Comparison comparison = compareRuns(results.plan, results.cases[0]);
        QCOMPARE(comparison.ranking, (std::vector<std::size_t>{1, 0}));
        QCOMPARE(comparison.standings[1].againstBaseline.value_or(Judgement()).verdict.text(), "better");
        QCOMPARE(comparison.standings[0].passesToTarget.median, infinity);
        const Series gaps = seriesOf(firstRun(results, 1), results.cases[0].reference(), Passes, Gap);
        const Interval& passes = comparison.standings[1].passesToTarget;
        QVERIFY(gaps.at(passes.low - 0.3) > 1e-6 && gaps.at(passes.high + 1) < 1e-6);
    }

    void whatCannotBeComparedAsAskedIsSaid() {
        Results results =
            resultsOf("[[run]]; method='sgd'; step=[1e-6, 1e-5]; [[run]]; method='gd'; step=0.001");
        const auto with = [&](const Settings& compare) {
            results.plan.question = questionOf(compare);
            return compareRuns(results.plan, results.cases[0]);
        };
        QVERIFY(with({{"baseline", "gd"}}).baseline == 2U && with({{"baseline", "SGD"}}).baseline == 1U);
        QCOMPARE(with({{"baseline", "SGD"}}).warning, "");
        QCOMPARE(with({{"baseline", "SG"}}).warning,
                 "No run is labelled \"SG\", so the baseline is the best run.");
        // These runs hardly move, so the next power of ten lies above their start.
        QCOMPARE_GT(with({}).standings[1].passesToTarget.median, 0);
        results.cases[0].definition.testRows = 0;
        VERIFY_CONTAINS(QString::fromStdString(with({{"quantity", "test_error"}}).warning), "no test rows");
    }

    void boundsLieAboveTheMeanOfManyRuns() {
        const Results results = resultsOf(
            "[budget]; passes=60; checkpoints=30; measure=['gap', 'distance']; [figure]; bounds=true;"
            "[[run]]; method='gd'; [[run]]; method='growing-batch'; step='1/L_full'; [[run]]; method='sag'; "
            "step='1/(16*L)'; table='centred';"
            "[[run]]; method='saga'; table='gradient'; [[run]]; method='small-step-sag';"
            "[[run]]; method='svrg'; anchor='random'; step='1/(10*L)'; inner='30*kappa'",
            "repeats=30");
        const CaseResults& one = results.cases[0];
        for (const Curve& curve : one.curves) {
            const Theory theory = theoryOf(one, curve);
            QVERIFY2(!theory.bounds.empty(), theory.obstacle.c_str());
            for (const Bound& bound : theory.bounds) {
                QVERIFY(bound.guaranteed && bound.values.size() > 1 &&
                        bound.values.back() < bound.values.front());
                for (std::size_t i = 0; i < bound.values.size(); ++i) {
                    double mean = 0;
                    for (const RunResult& run : curve.result->repeats) {
                        mean +=
                            seriesOf(run, one.reference(), Gradients, bound.quantity).at(bound.gradients[i]) /
                            30;
                    }
                    QVERIFY2(mean <= bound.values[i] * (1 + 1e-12) + 1e-15, curve.spec.label.c_str());
                }
            }
        }
        const double rate = 1 - 0.05 / one.problem->fullSmoothness();
        const Bound descent = theoryOf(one, one.curves[0]).bounds.at(0);
        QCOMPARE(descent.values[1], descent.values[0] * rate * rate);
    }

    void aMissingBoundNamesTheAssumptionThatFails() {
        const auto obstacle = [](const std::string& rest) {
            const Results results = resultsOf(rest + "; [figure]; bounds=true");
            return QString::fromStdString(theoryOf(results.cases[0], results.cases[0].curves[0]).obstacle);
        };
        VERIFY_CONTAINS(obstacle("[[run]]; method='sag'"), "1/(16*L)");
        VERIFY_CONTAINS(obstacle("[[run]]; method='saga'"), "table = \"gradient\"");
        VERIFY_CONTAINS(obstacle("[[run]]; method='svrg'"), "anchor");
        VERIFY_CONTAINS(obstacle("[[run]]; method='svrg'; anchor='random'; step='0.1/L'; inner=3"),
                        "not below 1");
        VERIFY_CONTAINS(obstacle("intercept=true; [[run]]; method='gd'"), "intercept");
        VERIFY_CONTAINS(obstacle("l1=0.01; [[run]]; method='gd'"), "l1 = 0");
        QCOMPARE(obstacle("[[run]]; method='dynasaga'"), QString());
        // The step that it names is one that it accepts.
        const QString egr = "[[run]]; method='egr'; direction='sag';";
        QCOMPARE(obstacle((egr + obstacle(egr.toStdString()).section("needs ", 1)).toStdString()), QString());
    }

    void pathsOfTwoWeightsAreTheWeights() {
        const Results results = runExperiment(
            experimentFrom("[data]; generator='line'; [problem]; intercept=true; l2=0; start=[2, 1];"
                           "[[run]]; method='gd'; [[plot]]; kind='path'"),
            {.keepsWeights = true});
        const Landscape landscape = LandscapeRequest(results.plan, results.cases[0]).compute();
        QVERIFY(landscape.exact && !landscape.rows.empty() && !landscape.contours.empty());
        VERIFY_CLOSE(landscape.paths[0].points.front().x, 2, 1e-12);
        VERIFY_CLOSE(landscape.paths[0].points.back().y, firstRun(results).weights[1], 1e-12);
        for (const Polyline& contour : landscape.contours) {
            const std::vector<Vector> points{{contour[0].x, contour[0].y},
                                             {contour[contour.size() / 2].x, contour[contour.size() / 2].y}};
            const auto values = results.cases[0].problem->measure(points, {.objective = true}, {});
            VERIFY_CLOSE(values[0].objective / values[1].objective, 1, 1e-3);
        }
    }

    void thePrincipalPlaneHoldsTwoSteps() {
        const Results results =
            resultsOf("[budget]; iterations=1; [[run]]; method='gd'; [[plot]]; kind='path'");
        const Landscape landscape = LandscapeRequest(results.plan, results.cases[0]).compute();
        VERIFY_CLOSE(landscape.explained, 1, 1e-9);
        double squaredNorm = 0;
        for (const double weight : results.cases[0].optimum->weights) {
            squaredNorm += weight * weight;
        }
        VERIFY_CLOSE(std::hypot(landscape.paths[0].points[0].x, landscape.paths[0].points[0].y),
                     std::sqrt(squaredNorm), 1e-9);
    }
};

CRESCENDO_SUITE(RunningTest)

} // namespace crescendo::test

#include "running_test.moc"
