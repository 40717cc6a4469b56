#include "core/advisor/advisor.h"
#include "core/analysis/answer.h"
#include "core/analysis/batch_advice.h"
#include "core/store/archive.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class AdviceTest : public QObject {
    Q_OBJECT

    static Results adviceOn(const std::string& experiment, const Settings& run = {}) {
        return advise({experimentFrom(experiment), run}, {.threads = 2});
    }

    static std::optional<BatchAdvice> adviceIn(const Results& results) {
        return batchAdviceOf(results.plan, results.cases.at(0), compareRuns(results.plan, results.cases[0]));
    }

    static QString textIn(const Results& results) {
        return QString::fromStdString(adviceIn(results).value().text);
    }

    static constexpr const char* linearModel =
        "[data]; generator='two-gaussians'; rows=2000; features=8; test_fraction=0.2;";

private slots:
    void theAdviceComesTrueOnOtherSeeds() {
        const Results results = adviceOn(linearModel);
        const BatchAdvice advice = adviceIn(results).value();
        const Standing stated = compareRuns(results.plan, results.cases[0]).standings[advice.recommended];
        QCOMPARE(advice.batches.sizes.front().batch, 1.0);
        VERIFY_BELOW(stated.passesToConverge, 1.6 * advice.batches.cheapest()->passes);
        VERIFY_BELOW(stated.iterationsToTarget.median, advice.batches.sizes.front().updates / 2);

        Experiment again = results.plan.experiment;
        QVERIFY(std::ranges::all_of(again.runs, [](const Settings& run) { return run["step"].isNumber(); }));
        again.plots.clear();
        again.general.set("rows_seed", 77);
        const Results rerun = runExperiment(again, {.threads = 2});
        QCOMPARE(rerun.cases[0].data.checksum, results.cases[0].data.checksum);
        QVERIFY(firstRun(rerun).last.objective != firstRun(results).last.objective);
        VERIFY_CLOSE(compareRuns(rerun.plan, rerun.cases[0]).standings[advice.recommended].passesToConverge /
                         stated.passesToConverge,
                     1, 0.4);
    }

    void theAdviceIsTheAnswerAndSurvivesSaving() {
        const Results results = adviceOn(linearModel, {{"update", "nesterov"}});
        VERIFY_CONTAINS(textIn(results), "with Nesterov");
        VERIFY_CONTAINS(textIn(results), "critical batch size");
        QCOMPARE(answerOf(results.plan, results.cases[0], compareRuns(results.plan, results.cases[0])).text,
                 textIn(results).toStdString());
        const QString path = writeFile("advice.crescendo", QByteArray::fromStdString(toArchive(results)));
        QCOMPARE(textIn(readArchive(path.toStdString())), textIn(results));
    }

    void growthThatDoesNotHelpIsCalledSo() {
        const std::string run = "; [[run]]; average=true; update='momentum'; step='tune';";
        const Results results = runExperiment(
            experimentFrom(std::string("repeats=3;") + linearModel + "[compare]; goal='good-enough'" + run +
                           "method='sgd'; batch=8; label='Recommended'" + run +
                           "method='growing-batch'; schedule={kind='points', by='passes', points=[[0, 1], "
                           "[1, 1600]]}; [[plot]]; kind='batch-sizes'; batches=[4, 8]"));
        VERIFY_CONTAINS(textIn(results), "Use a batch of 8 rows, with SGD, a momentum of 0.9, a step of");
        VERIFY_CONTAINS(textIn(results), "Growing the batch does not help this method");
        VERIFY_CONTAINS(textIn(results), "do not tell the critical one");
    }

    void aConstantBatchIsBetterOnlyIfItNeedsLessOfBoth() {
        const BatchCurve curve{.sizes = {{.batch = 32, .passes = 1.6, .updates = 1600},
                                         {.batch = 128, .passes = 1.9, .updates = 490},
                                         {.batch = 256, .passes = 2.6, .updates = 330},
                                         {.batch = 512}}};
        QCOMPARE(curve.betterThan(2.3, 540), &curve.sizes[1]);
        QCOMPARE(curve.betterThan(3, 2000), &curve.sizes[2]);
        QCOMPARE(curve.betterThan(2.3, 400), nullptr);
        QCOMPARE(curve.betterThan(1.5, 5000), nullptr);
    }

    void aStopBeforeTheEndOfTheGrowthIsCalledSo() {
        const auto adviceForGrowthOver = [](const std::string& passes) {
            return textIn(runExperiment(experimentFrom(
                std::string("repeats=3;") + linearModel +
                "[compare]; goal='good-enough'; [[run]]; label='Recommended'; average=true; step='tune';"
                "method='growing-batch'; schedule={kind='points', by='passes', points=[[0, 2], [" +
                passes +
                ", 32]]}; [[run]]; method='sgd'; batch=8; [[plot]]; kind='batch-sizes'; batches=[4, 8]")));
        };
        VERIFY_CONTAINS(adviceForGrowthOver("10"), "before the batch has finished growing");
        QVERIFY(!adviceForGrowthOver("0.1").contains("finished growing"));
    }

    void aNetworkIsMeasuredToATestLossAndRacesADecay() {
        const Results results =
            adviceOn("repeats=3; [data]; generator='gaussian-classes'; rows=700; features=6; "
                     "test_fraction=0.3; [problem]; model='network'; hidden=8; [budget]; passes=9");
        VERIFY_CONTAINS(textIn(results), "with AdamW");
        VERIFY_CONTAINS(textIn(results), "reaches a test loss of");
        QCOMPARE(results.plan.experiment.runs.at(1)["warmup"], Value(0.05));
        QVERIFY(!results.cases[0].optimum);
    }

    void whatAllowsNoAdviceIsRefused() {
        const auto refusal = [](const std::string& experiment, const Settings& run = {}) {
            return refusalOf([&] { adviceOn(experiment, run); });
        };
        VERIFY_CONTAINS(refusal("[data]; generator='two-gaussians'; rows=200; [problem]; model='network'"),
                        "without test rows");
        VERIFY_CONTAINS(refusal(std::string(linearModel) + "[compare]; target=10"), "already good enough");
        VERIFY_CONTAINS(refusal(std::string(linearModel) + "[budget]; passes=1; [compare]; target=1e-12"),
                        "no batch size reaches");
        VERIFY_CONTAINS(refusal(linearModel, {{"method", "saga"}}), "one form of sgd");
        VERIFY_CONTAINS(refusal(linearModel, {{"update", "lion"}}), "must be one of");
    }

    void itReportsItsProgressAndCanBeStopped() {
        std::stop_source source;
        const auto stopHalfway = [&](double done) {
            if (done > 0.05) {
                source.request_stop();
            }
        };
        QVERIFY_THROWS_EXCEPTION(
            Cancelled, advise({experimentFrom(linearModel)}, {}, {source.get_token(), stopHalfway}));
    }
};

CRESCENDO_SUITE(AdviceTest)

} // namespace crescendo::test

#include "advice_test.moc"
