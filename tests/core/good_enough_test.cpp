#include "core/analysis/across.h"
#include "core/analysis/answer.h"
#include "core/analysis/table_formats.h"
#include "core/run/target_watch.h"
#include "core/setup/set_up.h"
#include "core/store/parts.h"
#include "core/store/result_files.h"
#include "core/support/random.h"
#include "tests/core/experiments.h"
#include "tests/support/files.h"
#include "tests/support/suite.h"

#include <QRegularExpression>

namespace crescendo::test {
namespace {

constexpr const char* noisyRows =
    "[data]; generator='two-gaussians'; rows=1500; features=8; test_fraction=0.2;";
constexpr const char* shuffledSaga =
    "[[run]]; method='saga'; sampling='shuffle'; step='tune'; label='tuned';";

Results raceOf(const std::string& rest, const std::string& data = noisyRows,
               const std::string& compare = "") {
    return runExperiment(
        experimentFrom("repeats=5;" + data + "[compare]; goal='good-enough';" + compare + ";" + rest),
        {.threads = 2});
}

Comparison rankingOf(const Results& results) {
    return compareRuns(results.plan, results.cases[0]);
}

Answer answerOn(const Results& results) {
    return answerOf(results.plan, results.cases[0], rankingOf(results));
}

QString sentencesOn(const Results& results) {
    return QString::fromStdString(answerOn(results).text);
}

/// The rule, tried from every checkpoint in turn.
double reachedByBruteForce(const Vector& passes, const Vector& gaps) {
    for (std::size_t first = 0; first < passes.size(); ++first) {
        bool holds = true;
        for (std::size_t later = first; later < passes.size() && passes[later] <= 1.5 * passes[first];
             ++later) {
            holds = holds && gaps[later] <= 1;
        }
        if (holds) {
            return passes[first];
        }
    }
    return infinity;
}

void answerQuestions(TargetWatch& watch, std::size_t& measured) {
    while (const Vector* weights = watch.question()) {
        ++measured;
        watch.answer(weights->at(0) <= 1);
    }
}

} // namespace

class GoodEnoughTest : public QObject {
    Q_OBJECT

private slots:
    void runsAndTuningsReachATargetByTheSameRule() {
        Random random(1, Stream::Probe);
        std::size_t measured = 0;
        std::size_t offered = 0;
        for (int trial = 0; trial < 500; ++trial) {
            Vector passes{0.1};
            Vector gaps{100};
            while (passes.back() < 10) {
                passes.push_back(passes.back() * (1.05 + 0.1 * std::abs(random.normal())));
                gaps.push_back(std::exp(0.5 * random.normal()) * (1 + trial % 9) / passes.back());
            }
            RunResult run;
            TargetWatch watch;
            for (std::size_t c = 0; c < passes.size(); ++c) {
                run.trace.emplace_back()[Quantity::Passes] = passes[c];
                run.trace.back()[Quantity::Gap] = gaps[c];
                watch.add(passes[c], {gaps[c]});
                answerQuestions(watch, measured);
            }
            watch.end();
            answerQuestions(watch, measured);
            offered += passes.size();
            const double wanted = reachedByBruteForce(passes, gaps);
            QCOMPARE(costToTarget(run, {}, {Quantity::Gap, 1, true}, Quantity::Passes), wanted);
            QCOMPARE(watch.earliest(), wanted);
            QCOMPARE(watch.hasReached(), wanted < infinity);
        }
        QCOMPARE_LT(2 * measured, offered);
    }

    void checkpointsResolveATenthOfTheWork() {
        for (const double passes : {3.0, 10.0, 1000.0}) {
            const Budget budget =
                Budget{.passes = passes, .checkpoints = 0, .spacing = Budget::Spacing::Graded}.sizedFor(1e12);
            for (std::size_t c = 1; c < budget.checkpoints; ++c) {
                const double before = passes * budget.shareAt(c, 1000);
                VERIFY_BELOW(passes * budget.shareAt(c + 1, 1000) - before, 0.1 * std::max(before, 1.0));
            }
        }
    }

    void theAnswerNamesTheMethodWhenToStopAndTheTestError() {
        const Results results =
            raceOf(std::string(shuffledSaga) + "[[run]]; method='gd'; step=0.01; [[run]]; method='svrg'");
        const Comparison comparison = rankingOf(results);
        const Optimum& optimum = *results.cases[0].optimum;
        QCOMPARE(comparison.target, optimum.statisticalConstant / 1200);
        QVERIFY2(
            sentencesOn(results).contains(QRegularExpression(
                R"(^Use tuned: its model is good enough after [\d.]+ pass(es)?, with a test error of [\d.]+%.*exact minimum)")),
            qPrintable(sentencesOn(results)));
        const Standing& leader = comparison.standings[0];
        VERIFY_CLOSE(leader.testLossAtTarget, optimum.testLoss,
                     optimum.testLossNoise + 2 * comparison.target);
        VERIFY_CLOSE(leader.iterationsToTarget.median, 1200 * leader.passesToConverge, 1e-6);
        QCOMPARE(comparison.ranking.back(), 1U);

        const ComparisonTable table = tabulate(results.cases[0], comparison);
        const QString brief = QString::fromStdString(toPlainText(table.withoutDetails()));
        QVERIFY2(brief.contains(
                     QRegularExpression("^Run +Passes needed +Updates +Test error +Against the best\n")),
                 qPrintable(brief));
        QVERIFY2(brief.contains(QRegularExpression("GD +over 10 +[\\d.]+% +not reached in the budget")) &&
                     !brief.contains('('),
                 qPrintable(brief));
        const QString csv = QString::fromStdString(toCsv(table, ','));
        for (const char* released : {",Final gap,", ",Verdict,", ",Against leader,", ",Repeats to settle,",
                                     ",Test error,", ",Passes,", ",Memory (bytes),"}) {
            VERIFY_CONTAINS(csv, released);
        }
    }

    void tuningFindsAStepAsQuickAsAGrids() {
        for (const std::string vary : {"'rows'", "'data'"}) {
            const Results results =
                raceOf(std::string(shuffledSaga) +
                           "[[run]]; method='saga'; sampling='shuffle'; step=[1e-3, 3e-3, 0.01, 0.03, 0.1]",
                       "vary=" + vary + ";" + noisyRows);
            const Comparison comparison = rankingOf(results);
            QVERIFY(results.cases[0].curves[0].result->tuning.value_or(Tuning()).forTarget);
            VERIFY_BELOW(comparison.standings[0].passesToConverge,
                         1.3 * comparison.standings[comparison.ranking[0]].passesToConverge);
        }
    }

    void aTuningForOneGoalIsNotReusedForTheOther() {
        const RunOptions options{.store = std::make_shared<Store>(scratchPath("store").toStdString(), 1e9)};
        for (const std::string goal : {"minimum", "good-enough"}) {
            const Results results = runExperiment(
                experimentFrom(noisyRows + ("[compare]; goal='" + goal + "';") + shuffledSaga), options);
            QVERIFY(!results.cases[0].curves[0].result->tuning.value_or(Tuning{.reused = true}).reused);
        }
    }

    void ifNoRunGetsThereALargerBudgetIsOffered() {
        const Results results = raceOf("[budget]; passes=3; [[run]]; method='sgd'; step=[0.1, 0.15]");
        VERIFY_CONTAINS(sentencesOn(results),
                        "No run is good enough in 3 passes. SGD, step=0.1 comes closest");
        QCOMPARE(answerOn(results).settle.value_or(Remedy()).settings,
                 std::vector<std::string>{"budget.passes=12"});
    }

    void aRunThatStopsShortDoesNotSeemQuick() {
        const Results results = raceOf(std::string(
            "[budget]; tolerance=0.2; [[run]]; method='sgd'; step=0.01; [[run]]; method='newton'"));
        const Comparison comparison = rankingOf(results);
        const Verdict verdict =
            comparison.standings[comparison.ranking[1]].againstLeader.value_or(Judgement()).verdict;
        QVERIFY(verdict.outcome != Verdict::Outcome::Better);
    }

    void aModelThatIsFarWorseOnTheTestRowsIsNotCalledGoodEnough() {
        Results results = raceOf(shuffledSaga);
        Optimum better = *results.cases[0].optimum;
        better.testError = 0;
        results.cases[0].optimum = std::make_shared<const Optimum>(better);
        VERIFY_CONTAINS(sentencesOn(results), "do not stop there");
        QCOMPARE(answerOn(results).cautions.at(0).remedy.value_or(Remedy()).asOptions(),
                 "--set compare.quantity=test_loss");
    }

    void aNoisyRunFarBehindIsNotCalledATie() {
        Results results = raceOf(std::string(shuffledSaga) + "[[run]]; method='svrg'");
        Comparison comparison = rankingOf(results);
        QCOMPARE_GT(comparison.standings[1].passesToConverge, 1.5 * comparison.standings[0].passesToConverge);
        comparison.standings[1].againstLeader = comparison.standings[1].againstBaseline =
            Judgement{{.repeats = 5}, Judgement::Basis::Work};
        comparison.mayBeBest = {0, 1};
        QVERIFY(answerOf(results.plan, results.cases[0], comparison).text.find(" tie") == std::string::npos);
        VERIFY_CONTAINS(QString::fromStdString(toPlainText(tabulate(results.cases[0], comparison))),
                        "too few repeats to tell");
    }

    void aLabelWithoutNoiseStillHasATarget() {
        QByteArray rows;
        for (int i = 0; i < 100; ++i) {
            rows +=
                QString("%1 1:%2 2:%3\n").arg(i % 7 * 0.25 - i % 11 * 0.125).arg(i % 7).arg(i % 11).toUtf8();
        }
        const Results results =
            raceOf("[[run]]; method='newton'", "[data]; path='" + writeFile("exact.svm", rows).toStdString() +
                                                   "'; [problem]; loss='squared'; l2=0;");
        VERIFY_CLOSE(rankingOf(results).target / firstRun(results).trace[0][Quantity::Objective], 1e-6,
                     1e-12);
    }

    void tooFewRowsAreSaidToBeSo() {
        const QString path = writeFile("few.svm", "1 1:1\n-1 1:1.1\n1 1:-1\n-1 1:-0.9\n1 1:0.3\n-1 1:0.2\n");
        const Results results = raceOf(shuffledSaga, "[data]; path='" + path.toStdString() + "';");
        VERIFY_CONTAINS(sentencesOn(results), "too few to learn from");
        QVERIFY(!rankingOf(results).racesToGoodEnough() &&
                !results.cases[0].curves[0].result->tuning.value_or(Tuning()).forTarget);
    }

    void withoutAHessianTheTargetIsATestLoss() {
        for (const std::string problem : {"l1=0.001", "model='network'"}) {
            const Results results =
                raceOf("[[run]]; method='sgd'; batch=8; step='tune'; [[run]]; method='gd'",
                       noisyRows + ("[problem];" + problem + ";"));
            const Comparison comparison = rankingOf(results);
            QVERIFY(comparison.quantity == Quantity::TestLoss && comparison.goodEnough.testLossNoise > 0);
            VERIFY_BELOW(comparison.target,
                         comparison.standings[0].testLoss + comparison.goodEnough.testLossNoise + 1e-12);
            VERIFY_CONTAINS(sentencesOn(results), "Use SGD: its model is good enough");
        }
        const Results untested = raceOf("[[run]]; method='saga'",
                                        "[data]; generator='two-gaussians'; rows=200; [problem]; l1=0.001;");
        VERIFY_CONTAINS(sentencesOn(untested), "Without test rows");
    }

    void aGivenTargetReplacesTheStatisticalError() {
        const Results results = raceOf(shuffledSaga, noisyRows, "target=1e-5");
        QCOMPARE(rankingOf(results).target, 1e-5);
        QCOMPARE_GT(rankingOf(results).standings[0].passesToConverge,
                    rankingOf(raceOf(shuffledSaga)).standings[0].passesToConverge);
        VERIFY_CONTAINS(refusalOf([] { raceOf(shuffledSaga, noisyRows, "quantity='distance'"); }),
                        "a gap or a test loss");
    }

    void aResultFolderGivesTheSameAnswer() {
        const Results results = raceOf(std::string(shuffledSaga) + "[[run]]; method='svrg'");
        const std::string folder = scratchPath("folder").toStdString();
        std::filesystem::create_directory(folder);
        writeResultFiles(results, folder);
        QCOMPARE(sentencesOn(readResultFolder(folder).results), sentencesOn(results));
        VERIFY_CONTAINS(sentencesOn(readResultFolder(SAMPLES "/format-1/results-0.3").results),
                        "is good enough after");
    }

    void severalDataSetsAreRankedByPasses() {
        const Results results =
            raceOf(std::string(shuffledSaga) +
                   "[[run]]; method='svrg'; [[case]]; data={rows=900}; [[case]]; problem={l1=0.001}");
        VERIFY_CONTAINS(QString::fromStdString(tabulateAcross(results, compareAcross(results)).caption),
                        "Passes until");
        const ComparisonTable all = tabulateAll(results);
        QVERIFY(std::ranges::all_of(all.rows,
                                    [&](const auto& row) { return row.size() == all.headings.size(); }));
    }

    void theSetUpAsksThisUnlessAnotherQuestionIsGiven() {
        const std::vector<Settings> file{{{"path", SAMPLES "/format-1/rows.svm"}}};
        const auto setUp = [&](Experiment given) {
            return setUpComparison(std::move(given), file).experiment;
        };
        QCOMPARE(planOf(setUp({})).question.goal, Goal::GoodEnough);
        QCOMPARE(setUp({}).runs.size(), 10U);
        QCOMPARE(planOf(setUp({.compare = {{"target", 1e-6}}})).question.goal, Goal::Minimum);
        QCOMPARE(planOf(setUp({.compare = {{"quantity", "test_loss"}}})).question.goal, Goal::Minimum);
        QCOMPARE(planOf(setUp({.budget = {{"tolerance", 1e-6}}})).question.goal, Goal::Minimum);
        const Results sparse = runExperiment(setUp({.general = {{"repeats", 1}}, .problem = {{"l1", 0.01}}}));
        QCOMPARE(rankingOf(sparse).ranking.size(), 7U);

        const SetUp network = setUpComparison({.problem = {{"model", "network"}}}, file);
        QVERIFY(!planOf(network.experiment).measures.needsOptimum());
        QVERIFY(std::ranges::none_of(network.experiment.runs,
                                     [](const Settings& run) { return run["method"] == Value("saga"); }));
        QVERIFY(std::ranges::any_of(network.choices, [](const Choice& choice) {
            return choice.text.find("table of whole gradients") != std::string::npos;
        }));
        const Experiment untested =
            setUpComparison({.problem = {{"model", "network"}}},
                            {{{"path", SAMPLES "/format-1/rows.svm"}, {"test_fraction", 0}}})
                .experiment;
        QCOMPARE(planOf(untested).question.goal, Goal::Minimum);
    }
};

CRESCENDO_SUITE(GoodEnoughTest)

} // namespace crescendo::test

#include "good_enough_test.moc"
